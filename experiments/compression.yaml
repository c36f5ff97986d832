title: Quantisation-aware training and pruning
paper: Our own comparison, with tensorflow-model-optimization
note: One seed each, with the settings of the model's main row, and two epochs of fine-tuning.
defaults:
  data: uci-har
  runs: 1
  export: [int8, qat, "prune:0.5"]
rows:
  - {id: compact, system: compact, model: compact}
  - id: perceptionnet
    system: PerceptionNet, one member
    model: perceptionnet
    split: official
    options: {statistics: sensor, keep: last}
    epochs: {standard: 200}
  - id: cnn-imu-3
    system: CNN-IMU-3
    model: cnn-imu-3
    split: official+all
    options: {scaling: range, keep: last}
    epochs: {standard: 12}
