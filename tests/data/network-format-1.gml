graph [
  directed 0
  coevoformat 1
  node [
    id 0
    label "Ana"
    state "I"
  ]
  node [
    id 1
    label "Bj&#246;rn"
    state "S"
  ]
  node [
    id 2
    label "Chen, Li"
    state "I"
  ]
  node [
    id 3
    label "Dee Dee"
    state "S"
  ]
  node [
    id 4
    label "&#201;mile"
    state "S"
  ]
  edge [
    source 0
    target 1
  ]
  edge [
    source 0
    target 2
  ]
  edge [
    source 1
    target 2
  ]
  edge [
    source 2
    target 3
  ]
]
