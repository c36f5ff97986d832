title: PerceptionNet's ablations
paper: "Kasnesis, Patrikakis and Venieris (2018), PerceptionNet: a deep convolutional neural network for late sensor fusion"
note: >-
  No test person takes part: 12 of UCI HAR's 18 training people are learned from, and the other six are scored, with the final
  weights. The paper scores its three validation people, gives one figure in its text and only plots the others.
defaults:
  model: perceptionnet
  data: uci-har
  split: inner:3:0
  chosen_options: {statistics: sensor, keep: last}
  runs: {smoke: 1, standard: 2, paper: 10}
  epochs: {standard: 100}
  table: Figures 2 and 4
rows:
  - {id: fusion-3, system: "Fusion at layer 3, global average", published: {other: {on its validation people: 99.38%}}}
  - {id: fusion-2, system: Fusion at layer 2, options: {fusion_layer: 2}, against: fusion-3}
  - {id: fusion-1, system: Fusion at layer 1, options: {fusion_layer: 1}, against: fusion-3}
  - {id: head-max, system: Global maximum head, options: {head: max}, against: fusion-3}
  - {id: head-dense, system: Dense head, options: {head: dense}, against: fusion-3}
