title: CNN-IMU on Opportunity locomotion
paper: Moya Rueda, Grzeszick, Fink, Feldhorst and ten Hompel (2018), Convolutional neural networks for human activity recognition using body-worn sensors, Informatics 5(2)
note: Each test row takes the learning rate and schedule with the best published validation accuracy.
defaults:
  data: opportunity
  preparation: locomotion
  split: default
  metric: weighted_f1
rows:
  - {<<: &test {table: "Table 14, test", split: default+all}, id: cnn, system: Baseline CNN, model: cnn,
     options: {<<: &sizes {batch_size: 100, dense_units: [512, 256]}, learning_rate: 0.0001, schedule: constant}, published: {accuracy: 90.07, weighted_f1: 90.03}}
  - {<<: *test, id: cnn-2, system: CNN-2, model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant}, published: {accuracy: 89.71, weighted_f1: 89.64}}
  - {<<: *test, id: cnn-imu, system: CNN-IMU, model: cnn-imu, against: cnn,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant, branches: [36, 45, 32]}, published: {accuracy: 88.10, weighted_f1: 88.05}}
  - {<<: *test, id: cnn-imu-2, system: CNN-IMU-2, model: cnn-imu-2, against: cnn-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant, branches: [36, 45, 32]}, published: {accuracy: 87.99, weighted_f1: 87.93}}
  - {<<: *test, id: ordonez-cnn, system: CNN of Ordóñez and Roggen, published: {weighted_f1: 87.8},
     not_run: quoted from another paper}
  - {<<: *test, id: yao, system: Dense labelling of Yao et al., published: {accuracy: 87.1, weighted_f1: 88.7},
     not_run: quoted from another paper}
  - {id: deepconvlstm, system: DeepConvLSTM, table: "Table 14, test", model: deepconvlstm, published: {weighted_f1: 89.5}}
  - {<<: &validation {table: "Tables 6 to 8, validation", part: validation},
     id: validation-cnn-e3-constant, system: "Baseline CNN, 1e-3 constant", model: cnn,
     options: {<<: *sizes, learning_rate: 0.001, schedule: constant}, published: {accuracy: 88.05, weighted_f1: 88.02}}
  - {<<: *validation, id: validation-cnn-e3-halves, system: "Baseline CNN, 1e-3 cut at half", model: cnn,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves}, published: {accuracy: 88.06, weighted_f1: 87.92}}
  - {<<: *validation, id: validation-cnn-e3-thirds, system: "Baseline CNN, 1e-3 cut at each third", model: cnn,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds}, published: {accuracy: 86.57, weighted_f1: 86.40}}
  - {<<: *validation, id: validation-cnn-2-e3-constant, system: "CNN-2, 1e-3 constant", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: constant}, published: {accuracy: 89.66, weighted_f1: 89.57}}
  - {<<: *validation, id: validation-cnn-2-e3-halves, system: "CNN-2, 1e-3 cut at half", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves}, published: {accuracy: 88.39, weighted_f1: 88.25}}
  - {<<: *validation, id: validation-cnn-2-e3-thirds, system: "CNN-2, 1e-3 cut at each third", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds}, published: {accuracy: 89.29, weighted_f1: 88.17}}
  - {<<: *validation, id: validation-cnn-imu-e3-constant, system: "CNN-IMU, 1e-3 constant", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.001, schedule: constant, branches: [36, 45, 32]}, published: {accuracy: 88.61, weighted_f1: 88.61}}
  - {<<: *validation, id: validation-cnn-imu-e3-halves, system: "CNN-IMU, 1e-3 cut at half", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves, branches: [36, 45, 32]}, published: {accuracy: 88.48, weighted_f1: 88.39}}
  - {<<: *validation, id: validation-cnn-imu-e3-thirds, system: "CNN-IMU, 1e-3 cut at each third", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds, branches: [36, 45, 32]}, published: {accuracy: 87.45, weighted_f1: 87.31}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-constant, system: "CNN-IMU-2, 1e-3 constant", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: constant, branches: [36, 45, 32]}, published: {accuracy: 88.11, weighted_f1: 88.05}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-halves, system: "CNN-IMU-2, 1e-3 cut at half", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: halves, branches: [36, 45, 32]}, published: {accuracy: 88.65, weighted_f1: 88.55}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-thirds, system: "CNN-IMU-2, 1e-3 cut at each third", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.001, schedule: thirds, branches: [36, 45, 32]}, published: {accuracy: 87.62, weighted_f1: 87.55}}
  - {<<: *validation, id: validation-cnn-e4-constant, system: "Baseline CNN, 1e-4 constant", model: cnn,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant}, published: {accuracy: 89.78, weighted_f1: 89.67}}
  - {<<: *validation, id: validation-cnn-e4-halves, system: "Baseline CNN, 1e-4 cut at half", model: cnn,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: halves}, published: {accuracy: 87.14, weighted_f1: 89.02}}
  - {<<: *validation, id: validation-cnn-e4-thirds, system: "Baseline CNN, 1e-4 cut at each third", model: cnn,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 88.19, weighted_f1: 88.07}}
  - {<<: *validation, id: validation-cnn-2-e4-constant, system: "CNN-2, 1e-4 constant", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant}, published: {accuracy: 89.68, weighted_f1: 89.56}}
  - {<<: *validation, id: validation-cnn-2-e4-halves, system: "CNN-2, 1e-4 cut at half", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: halves}, published: {accuracy: 89.45, weighted_f1: 89.35}}
  - {<<: *validation, id: validation-cnn-2-e4-thirds, system: "CNN-2, 1e-4 cut at each third", model: cnn-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 87.75, weighted_f1: 87.67}}
  - {<<: *validation, id: validation-cnn-imu-e4-constant, system: "CNN-IMU, 1e-4 constant", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant, branches: [36, 45, 32]}, published: {accuracy: 88.76, weighted_f1: 88.59}}
  - {<<: *validation, id: validation-cnn-imu-e4-halves, system: "CNN-IMU, 1e-4 cut at half", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: halves, branches: [36, 45, 32]}, published: {accuracy: 88.18, weighted_f1: 88.05}}
  - {<<: *validation, id: validation-cnn-imu-e4-thirds, system: "CNN-IMU, 1e-4 cut at each third", model: cnn-imu,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: thirds, branches: [36, 45, 32]}, published: {accuracy: 87.50, weighted_f1: 87.35}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-constant, system: "CNN-IMU-2, 1e-4 constant", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: constant, branches: [36, 45, 32]}, published: {accuracy: 88.67, weighted_f1: 88.53}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-halves, system: "CNN-IMU-2, 1e-4 cut at half", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: halves, branches: [36, 45, 32]}, published: {accuracy: 87.76, weighted_f1: 87.59}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-thirds, system: "CNN-IMU-2, 1e-4 cut at each third", model: cnn-imu-2,
     options: {<<: *sizes, learning_rate: 0.0001, schedule: thirds, branches: [36, 45, 32]}, published: {accuracy: 86.85, weighted_f1: 86.69}}
