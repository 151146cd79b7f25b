graph [
  directed 0
  coevoformat 2
  node [
    id 0
    label "a"
    state "S"
    age 10.0
  ]
  node [
    id 1
    label "b"
    state "S"
    age 20.5
  ]
  node [
    id 2
    label "c"
    state "S"
    age 30.0
  ]
  edge [
    source 0
    target 1
    weight 0.5
    kind "work"
  ]
  edge [
    source 1
    target 2
    weight 3.0
    kind "home"
  ]
]
