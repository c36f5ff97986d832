title: CNN-IMU on Opportunity gestures
paper: Moya Rueda, Grzeszick, Fink, Feldhorst and ten Hompel (2018), Convolutional neural networks for human activity recognition using body-worn sensors, Informatics 5(2)
note: Each test row takes the learning rate and schedule with the best published validation accuracy.
defaults:
  data: opportunity
  preparation: gestures
  split: default
  metric: weighted_f1
rows:
  - {<<: &test {table: "Table 14, test", split: default+all}, id: cnn, system: Baseline CNN, model: cnn,
     options: {<<: &sizes {batch_size: 100, dense_units: [512, 256]}, learning_rate: 0.001, schedule: thirds}, published: {accuracy: 91.58, weighted_f1: 90.67}}
  - {<<: *test, id: cnn-2, system: CNN-2, model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves}, published: {accuracy: 91.26, weighted_f1: 91.32}}
  - {<<: *test, id: cnn-imu, system: CNN-IMU, model: cnn-imu, against: cnn,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 92.22, weighted_f1: 92.07}}
  - {<<: *test, id: cnn-imu-2, system: CNN-IMU-2, model: cnn-imu-2, against: cnn-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 91.85, weighted_f1: 91.58}}
  - {<<: *test, id: ordonez-cnn, system: CNN of Ordóñez and Roggen, published: {weighted_f1: 88.3},
     not_run: quoted from another paper}
  - {<<: *test, id: hammerla, system: Hammerla et al., published: {weighted_f1: 89.4},
     not_run: quoted from another paper}
  - {<<: *test, id: yao, system: Dense labelling of Yao et al., published: {accuracy: 89.9, weighted_f1: 59.6},
     not_run: quoted from another paper}
  - {id: deepconvlstm, system: DeepConvLSTM, table: "Table 14, test", model: deepconvlstm, published: {weighted_f1: 91.7}}
  - {<<: &validation {table: "Tables 3 to 5, validation", part: validation},
     id: validation-cnn-e3-constant, system: "Baseline CNN, 1e-3 constant", model: cnn,
     options: {<<: *sizes, learning_rate: 0.001, schedule: constant}, published: {accuracy: 90.96, weighted_f1: 91.11}}
  - {<<: *validation, id: validation-cnn-e3-halves, system: "Baseline CNN, 1e-3 cut at half", model: cnn,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves}, published: {accuracy: 91.68, weighted_f1: 91.94}}
  - {<<: *validation, id: validation-cnn-e3-thirds, system: "Baseline CNN, 1e-3 cut at each third", model: cnn,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds}, published: {accuracy: 91.72, weighted_f1: 91.88}}
  - {<<: *validation, id: validation-cnn-2-e3-constant, system: "CNN-2, 1e-3 constant", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: constant}, published: {accuracy: 91.49, weighted_f1: 91.52}}
  - {<<: *validation, id: validation-cnn-2-e3-halves, system: "CNN-2, 1e-3 cut at half", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves}, published: {accuracy: 91.51, weighted_f1: 91.62}}
  - {<<: *validation, id: validation-cnn-2-e3-thirds, system: "CNN-2, 1e-3 cut at each third", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds}, published: {accuracy: 91.22, weighted_f1: 91.45}}
  - {<<: *validation, id: validation-cnn-imu-e3-constant, system: "CNN-IMU, 1e-3 constant", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.001, schedule: constant, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 92.13, weighted_f1: 91.88}}
  - {<<: *validation, id: validation-cnn-imu-e3-halves, system: "CNN-IMU, 1e-3 cut at half", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 92.46, weighted_f1: 92.38}}
  - {<<: *validation, id: validation-cnn-imu-e3-thirds, system: "CNN-IMU, 1e-3 cut at each third", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 92.22, weighted_f1: 92.14}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-constant, system: "CNN-IMU-2, 1e-3 constant", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: constant, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 91.80, weighted_f1: 91.57}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-halves, system: "CNN-IMU-2, 1e-3 cut at half", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 92.40, weighted_f1: 92.29}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-thirds, system: "CNN-IMU-2, 1e-3 cut at each third", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 92.44, weighted_f1: 92.31}}
  - {<<: *validation, id: validation-cnn-e4-constant, system: "Baseline CNN, 1e-4 constant", model: cnn,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant}, published: {accuracy: 83.43, weighted_f1: 75.89}}
  - {<<: *validation, id: validation-cnn-2-e4-constant, system: "CNN-2, 1e-4 constant", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant}, published: {accuracy: 83.43, weighted_f1: 75.89}}
  - {<<: *validation, id: validation-cnn-imu-e4-constant, system: "CNN-IMU, 1e-4 constant", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 92.24, weighted_f1: 92.01}}
  - {<<: *validation, id: validation-cnn-imu-e4-halves, system: "CNN-IMU, 1e-4 cut at half", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: halves, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 91.52, weighted_f1: 91.38}}
  - {<<: *validation, id: validation-cnn-imu-e4-thirds, system: "CNN-IMU, 1e-4 cut at each third", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: thirds, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 91.25, weighted_f1: 90.81}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-constant, system: "CNN-IMU-2, 1e-4 constant", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 92.13, weighted_f1: 92.00}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-halves, system: "CNN-IMU-2, 1e-4 cut at half", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: halves, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 91.64, weighted_f1: 91.29}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-thirds, system: "CNN-IMU-2, 1e-4 cut at each third", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: thirds, branches: [36, 45, 32]}, epochs: 8, published: {accuracy: 91.31, weighted_f1: 90.93}}
