title: PerceptionNet's final weights against its best-validation ones
paper: "Kasnesis, Patrikakis and Venieris (2018), PerceptionNet: a deep convolutional neural network for late sensor fusion"
note: >-
  No test person takes part. Each of three folds trains on 12 of UCI HAR's 18 training people and is scored on the other
  six, while people 27, 29 and 30 name the best epoch. Both rows score the same training runs.
defaults:
  model: perceptionnet
  data: uci-har
  split: inner:3
  runs: 1
  epochs: {standard: 200}
  table: On held-out training people
rows:
  - {id: best, system: Best validation epoch, options: {statistics: sensor, keep: best}}
  - {id: last, system: Final weights, options: {statistics: sensor, keep: last}, against: best}
