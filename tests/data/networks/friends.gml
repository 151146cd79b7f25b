Creator "a test"
graph
[
  directed 1
  edge [ source 10 target 20 weight 1.5 ]
  node [ id 10 label "Ana" graphics [ x 1.0 label "not this" ] ]
  node [ id 20 label "Bj&#246;rn" ]
  # a comment
  node [ id 30 label "Chen, Li" ]
  node [ id 40 label "Dee Dee" ]
  node [ id 50 label "Émile" ]
  edge [ source 20 target 30 ]
  edge [ source 30 target 10 ]
  edge [ source 30 target 40 ]
]
