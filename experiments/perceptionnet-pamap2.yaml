title: PerceptionNet on PAMAP2
paper: "Kasnesis, Patrikakis and Venieris (2018), PerceptionNet: a deep convolutional neural network for late sensor fusion"
note: Ensembles, validated on person 5 and tested on person 1.
defaults:
  data: pamap2
  preparation: perceptionnet
  split: default
  table: Table IV
  headline: ensemble
  runs: {smoke: 1, standard: 3, paper: 10}
rows:
  - id: perceptionnet
    system: PerceptionNet
    model: perceptionnet
    published: {accuracy: 88.56, weighted_precision: 89.76, weighted_recall: 88.57, weighted_f1: 88.74}
  - id: cnn-ef
    system: CNN-EF
    model: cnn-ef
    published: {accuracy: 84.53, weighted_precision: 85.51, weighted_recall: 84.53, weighted_f1: 84.57}
  - id: deepconvlstm
    system: DeepConvLSTM
    model: deepconvlstm
    published: {accuracy: 86.78, weighted_precision: 87.75, weighted_recall: 86.78, weighted_f1: 86.83}
