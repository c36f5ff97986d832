title: PerceptionNet on UCI HAR
paper: "Kasnesis, Patrikakis and Venieris (2018), PerceptionNet: a deep convolutional neural network for late sensor fusion"
rows:
  - id: ensemble
    system: PerceptionNet ensemble
    table: Tables II and III
    model: perceptionnet
    data: uci-har
    split: official
    chosen_options: {statistics: sensor}  # the winner of perceptionnet-choices
    epochs: {standard: 120}
    headline: ensemble
    export: true
    published:
      accuracy: 97.25
      weighted_precision: 97.31
      weighted_recall: 97.25
      weighted_f1: 97.24
      by_person: {2: 98.01, 4: 98.10, 9: 90.95, 10: 92.49, 12: 96.24, 13: 100.0, 18: 99.45, 20: 98.01, 24: 100.0}
