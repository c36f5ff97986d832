title: CNN-IMU on PAMAP2
paper: Moya Rueda, Grzeszick, Fink, Feldhorst and ten Hompel (2018), Convolutional neural networks for human activity recognition using body-worn sensors, Informatics 5(2)
note: Each test row takes the learning rate and schedule with the best published validation accuracy.
defaults:
  data: pamap2
  preparation: cnn-imu
  split: default
  metric: weighted_f1
rows:
  - {<<: &test {table: "Table 14, test", split: default+all}, id: cnn, system: Baseline CNN, model: cnn,
     options: {learning_rate: 0.001, schedule: thirds}, published: {accuracy: 89.90, weighted_f1: 90.04}}
  - {<<: *test, id: cnn-2, system: CNN-2, model: cnn-2,
     options: {learning_rate: 0.001, schedule: constant}, published: {accuracy: 91.09, weighted_f1: 90.97}}
  - {<<: *test, id: cnn-3, system: CNN-3, model: cnn-3,
     options: {learning_rate: 0.0001, schedule: constant}, published: {accuracy: 91.94, weighted_f1: 91.82}}
  - {<<: *test, id: cnn-imu, system: CNN-IMU, model: cnn-imu, against: cnn,
     options: {learning_rate: 0.001, schedule: halves}, published: {accuracy: 92.52, weighted_f1: 92.54}}
  - {<<: *test, id: cnn-imu-2, system: CNN-IMU-2, model: cnn-imu-2, against: cnn-2,
     options: {learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 93.68, weighted_f1: 93.74}}
  - {<<: *test, id: cnn-imu-3, system: CNN-IMU-3, model: cnn-imu-3, against: cnn-3,
     options: {learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 93.53, weighted_f1: 93.62}}
  - {<<: *test, id: hammerla, system: Hammerla et al., published: {weighted_f1: 87.8},
     not_run: quoted from another paper}
  - {<<: &validation {table: "Tables 9 to 11, validation", part: validation},
     id: validation-cnn-e3-constant, system: "Baseline CNN, 1e-3 constant", model: cnn,
     options: {learning_rate: 0.001, schedule: constant}, published: {accuracy: 89.90, weighted_f1: 89.60}}
  - {<<: *validation, id: validation-cnn-e3-halves, system: "Baseline CNN, 1e-3 cut at half", model: cnn,
     options: {learning_rate: 0.001, schedule: halves}, published: {accuracy: 89.87, weighted_f1: 89.93}}
  - {<<: *validation, id: validation-cnn-e3-thirds, system: "Baseline CNN, 1e-3 cut at each third", model: cnn,
     options: {learning_rate: 0.001, schedule: thirds}, published: {accuracy: 90.17, weighted_f1: 90.11}}
  - {<<: *validation, id: validation-cnn-2-e3-constant, system: "CNN-2, 1e-3 constant", model: cnn-2,
     options: {learning_rate: 0.001, schedule: constant}, published: {accuracy: 92.55, weighted_f1: 92.60}}
  - {<<: *validation, id: validation-cnn-2-e3-halves, system: "CNN-2, 1e-3 cut at half", model: cnn-2,
     options: {learning_rate: 0.001, schedule: halves}, published: {accuracy: 91.75, weighted_f1: 91.67}}
  - {<<: *validation, id: validation-cnn-2-e3-thirds, system: "CNN-2, 1e-3 cut at each third", model: cnn-2,
     options: {learning_rate: 0.001, schedule: thirds}, published: {accuracy: 91.81, weighted_f1: 83.52}}
  - {<<: *validation, id: validation-cnn-3-e3-constant, system: "CNN-3, 1e-3 constant", model: cnn-3,
     options: {learning_rate: 0.001, schedule: constant}, published: {accuracy: 92.54, weighted_f1: 92.62}}
  - {<<: *validation, id: validation-cnn-3-e3-halves, system: "CNN-3, 1e-3 cut at half", model: cnn-3,
     options: {learning_rate: 0.001, schedule: halves}, published: {accuracy: 91.36, weighted_f1: 91.33}}
  - {<<: *validation, id: validation-cnn-3-e3-thirds, system: "CNN-3, 1e-3 cut at each third", model: cnn-3,
     options: {learning_rate: 0.001, schedule: thirds}, published: {accuracy: 91.70, weighted_f1: 91.72}}
  - {<<: *validation, id: validation-cnn-imu-e3-constant, system: "CNN-IMU, 1e-3 constant", model: cnn-imu,
     options: {learning_rate: 0.001, schedule: constant}, published: {accuracy: 90.12, weighted_f1: 89.94}}
  - {<<: *validation, id: validation-cnn-imu-e3-halves, system: "CNN-IMU, 1e-3 cut at half", model: cnn-imu,
     options: {learning_rate: 0.001, schedule: halves}, published: {accuracy: 91.70, weighted_f1: 91.68}}
  - {<<: *validation, id: validation-cnn-imu-e3-thirds, system: "CNN-IMU, 1e-3 cut at each third", model: cnn-imu,
     options: {learning_rate: 0.001, schedule: thirds}, published: {accuracy: 91.22, weighted_f1: 91.23}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-constant, system: "CNN-IMU-2, 1e-3 constant", model: cnn-imu-2,
     options: {learning_rate: 0.001, schedule: constant}, published: {accuracy: 90.78, weighted_f1: 90.76}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-halves, system: "CNN-IMU-2, 1e-3 cut at half", model: cnn-imu-2,
     options: {learning_rate: 0.001, schedule: halves}, published: {accuracy: 88.27, weighted_f1: 88.84}}
  - {<<: *validation, id: validation-cnn-imu-2-e3-thirds, system: "CNN-IMU-2, 1e-3 cut at each third", model: cnn-imu-2,
     options: {learning_rate: 0.001, schedule: thirds}, published: {accuracy: 92.81, weighted_f1: 96.01}, note: "The published F1 of 96.01 looks like a misprint."}
  - {<<: *validation, id: validation-cnn-imu-3-e3-constant, system: "CNN-IMU-3, 1e-3 constant", model: cnn-imu-3,
     options: {learning_rate: 0.001, schedule: constant}, published: {accuracy: 91.30, weighted_f1: 91.53}}
  - {<<: *validation, id: validation-cnn-imu-3-e3-halves, system: "CNN-IMU-3, 1e-3 cut at half", model: cnn-imu-3,
     options: {learning_rate: 0.001, schedule: halves}, published: {accuracy: 91.89, weighted_f1: 91.93}}
  - {<<: *validation, id: validation-cnn-imu-3-e3-thirds, system: "CNN-IMU-3, 1e-3 cut at each third", model: cnn-imu-3,
     options: {learning_rate: 0.001, schedule: thirds}, published: {accuracy: 89.93, weighted_f1: 89.95}}
  - {<<: *validation, id: validation-cnn-e4-constant, system: "Baseline CNN, 1e-4 constant", model: cnn,
     options: {learning_rate: 0.0001, schedule: constant}, published: {accuracy: 84.75, weighted_f1: 84.99}}
  - {<<: *validation, id: validation-cnn-e4-halves, system: "Baseline CNN, 1e-4 cut at half", model: cnn,
     options: {learning_rate: 0.0001, schedule: halves}, published: {accuracy: 89.27, weighted_f1: 89.13}}
  - {<<: *validation, id: validation-cnn-e4-thirds, system: "Baseline CNN, 1e-4 cut at each third", model: cnn,
     options: {learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 88.35, weighted_f1: 88.18}}
  - {<<: *validation, id: validation-cnn-2-e4-constant, system: "CNN-2, 1e-4 constant", model: cnn-2,
     options: {learning_rate: 0.0001, schedule: constant}, published: {accuracy: 91.15, weighted_f1: 91.22}}
  - {<<: *validation, id: validation-cnn-2-e4-halves, system: "CNN-2, 1e-4 cut at half", model: cnn-2,
     options: {learning_rate: 0.0001, schedule: halves}, published: {accuracy: 89.77, weighted_f1: 89.62}}
  - {<<: *validation, id: validation-cnn-2-e4-thirds, system: "CNN-2, 1e-4 cut at each third", model: cnn-2,
     options: {learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 88.64, weighted_f1: 88.52}}
  - {<<: *validation, id: validation-cnn-3-e4-constant, system: "CNN-3, 1e-4 constant", model: cnn-3,
     options: {learning_rate: 0.0001, schedule: constant}, published: {accuracy: 93.0, weighted_f1: 93.15}}
  - {<<: *validation, id: validation-cnn-3-e4-halves, system: "CNN-3, 1e-4 cut at half", model: cnn-3,
     options: {learning_rate: 0.0001, schedule: halves}, published: {accuracy: 92.23, weighted_f1: 92.10}}
  - {<<: *validation, id: validation-cnn-3-e4-thirds, system: "CNN-3, 1e-4 cut at each third", model: cnn-3,
     options: {learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 91.81, weighted_f1: 91.49}}
  - {<<: *validation, id: validation-cnn-imu-e4-constant, system: "CNN-IMU, 1e-4 constant", model: cnn-imu,
     options: {learning_rate: 0.0001, schedule: constant}, published: {accuracy: 90.22, weighted_f1: 89.84}}
  - {<<: *validation, id: validation-cnn-imu-e4-halves, system: "CNN-IMU, 1e-4 cut at half", model: cnn-imu,
     options: {learning_rate: 0.0001, schedule: halves}, published: {accuracy: 89.72, weighted_f1: 89.58}}
  - {<<: *validation, id: validation-cnn-imu-e4-thirds, system: "CNN-IMU, 1e-4 cut at each third", model: cnn-imu,
     options: {learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 90.06, weighted_f1: 90.09}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-constant, system: "CNN-IMU-2, 1e-4 constant", model: cnn-imu-2,
     options: {learning_rate: 0.0001, schedule: constant}, published: {accuracy: 91.22, weighted_f1: 91.25}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-halves, system: "CNN-IMU-2, 1e-4 cut at half", model: cnn-imu-2,
     options: {learning_rate: 0.0001, schedule: halves}, published: {accuracy: 91.94, weighted_f1: 92.04}}
  - {<<: *validation, id: validation-cnn-imu-2-e4-thirds, system: "CNN-IMU-2, 1e-4 cut at each third", model: cnn-imu-2,
     options: {learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 93.13, weighted_f1: 93.21}}
  - {<<: *validation, id: validation-cnn-imu-3-e4-constant, system: "CNN-IMU-3, 1e-4 constant", model: cnn-imu-3,
     options: {learning_rate: 0.0001, schedule: constant}, published: {accuracy: 92.52, weighted_f1: 92.62}}
  - {<<: *validation, id: validation-cnn-imu-3-e4-halves, system: "CNN-IMU-3, 1e-4 cut at half", model: cnn-imu-3,
     options: {learning_rate: 0.0001, schedule: halves}, published: {accuracy: 90.61, weighted_f1: 90.64}}
  - {<<: *validation, id: validation-cnn-imu-3-e4-thirds, system: "CNN-IMU-3, 1e-4 cut at each third", model: cnn-imu-3,
     options: {learning_rate: 0.0001, schedule: thirds}, published: {accuracy: 92.92, weighted_f1: 92.99}}
