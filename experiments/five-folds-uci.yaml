title: Every model on the same five folds of UCI HAR
paper: All five papers' models and our own, none of which was published on these folds
note: >-
  Each of the 30 people is tested once. Every model keeps the settings and the length of training of its own recipe. Those were
  chosen on some of these people, so the figures are a little optimistic. On `kfold:5+all` a model learns from all 24 other people;
  on `kfold:5` it learns from 20 and leaves four for validation, as its own recipe does. A comparison between the two splits
  therefore favours the model on `kfold:5+all` a little. Some rows have five seeds and the others one. With five, a person's score
  is the mean over the seeds, not that of an ensemble, so the rows can be compared.
defaults:
  data: uci-har
  table: Five folds over all 30 people
  runs: 1
rows:
  - &fusion
    id: fusion-3
    system: PerceptionNet at 100 epochs
    model: perceptionnet
    split: kfold:5
    chosen_options: {statistics: sensor, keep: last}
    epochs: {standard: 100}
    runs: 5
  - {<<: *fusion, id: perceptionnet, system: PerceptionNet, epochs: {standard: 200}, runs: 1}
  - {<<: *fusion, id: fusion-2, system: "PerceptionNet, fusion at layer 2", options: {fusion_layer: 2}, against: fusion-3}
  - {<<: *fusion, id: fusion-1, system: "PerceptionNet, fusion at layer 1", options: {fusion_layer: 1}, against: fusion-3}
  - {<<: *fusion, id: head-max, system: "PerceptionNet, global maximum head", options: {head: max}, against: fusion-3}
  - {<<: *fusion, id: head-dense, system: "PerceptionNet, dense head", options: {head: dense}, against: fusion-3}
  - {id: svm, system: SVM on Anguita-style features, model: svm, split: &all kfold:5+all, against: perceptionnet}
  - &cnn-ef {id: cnn-ef, system: CNN-EF, model: cnn-ef, split: *all, chosen_options: &last {keep: last}, epochs: {standard: 120},
             runs: 5, against: perceptionnet}
  - {<<: *cnn-ef, id: cnn-ef-fft, system: CNN-EF with FFT, model: cnn-ef-fft}
  - {id: deepconvlstm, system: DeepConvLSTM, model: deepconvlstm, split: *all, chosen_options: *last, epochs: {standard: 60},
     against: perceptionnet}
  - &dcnn {id: dcnn, system: DCNN, model: dcnn, split: *all, chosen_options: {keep: last, label_smoothing: 0.25}, epochs: {standard: 100}}
  - {<<: *dcnn, id: dcnn-plus, system: DCNN+, model: dcnn-plus, against: dcnn}
  - &cnn {id: cnn-2, system: CNN-2, model: cnn-2, split: *all, options: {scaling: range, keep: last}, epochs: {standard: 12}}
  - {<<: *cnn, id: cnn-imu-2, system: CNN-IMU-2, model: cnn-imu-2, against: cnn-2}
  - {id: deep-2d-cnn, system: Deep 2D CNN, model: deep-2d-cnn, split: kfold:5, epochs: {standard: 50}}
  - &two {id: two-stage, system: Two-stage at quarter width, model: two-stage, split: kfold:5, epochs: {standard: 60}}
  - {<<: *two, id: multi-stage, system: Multi-stage at quarter width, model: multi-stage, against: two-stage}
  - &full {<<: *two, id: two-stage-full, system: Two-stage at the paper's size, budget_options: {standard: {width: 1.0, image_size: 0}}}
  - {<<: *full, id: multi-stage-full, system: Multi-stage at the paper's size, model: multi-stage, against: two-stage-full}
  - {id: compact, system: compact, model: compact, split: *all, against: perceptionnet}
