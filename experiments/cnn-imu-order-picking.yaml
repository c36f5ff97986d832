title: CNN-IMU on Order Picking
paper: Moya Rueda, Grzeszick, Fink, Feldhorst and ten Hompel (2018), Convolutional neural networks for human activity recognition using body-worn sensors, Informatics 5(2)
note: One person is left out at a time, within a warehouse. The baselines use Anguita-style features, not the paper's own.
defaults:
  data: order-picking
  split: loso
rows:
  - {id: a-cnn-e5, system: "Baseline CNN, 1e-5", table: "Table 12, warehouse A", preparation: warehouse-a, model: cnn,
     epochs: 20, options: {learning_rate: 1.0e-5, batch_size: 100},
     published: {accuracy: 66.84, weighted_f1: 64.44, other: {accuracy of persons 1 to 3: "64.69, 70.2, 65.62"}}}
  - {id: a-cnn-e6, system: "Baseline CNN, 1e-6", table: "Table 12, warehouse A", preparation: warehouse-a, model: cnn,
     epochs: 20, options: {learning_rate: 1.0e-6, batch_size: 100},
     published: {accuracy: 66.62, weighted_f1: 63.18, other: {accuracy of persons 1 to 3: "63.72, 69.81, 66.34"}}}
  - {id: a-cnn-2-e5, system: "CNN-2, 1e-5", table: "Table 12, warehouse A", preparation: warehouse-a, model: cnn-2,
     epochs: 20, options: {learning_rate: 1.0e-5, batch_size: 100},
     published: {accuracy: 69.35, weighted_f1: 65.45, other: {accuracy of persons 1 to 3: "66.66, 73.33, 68.05"}}}
  - {id: a-cnn-2-e6, system: "CNN-2, 1e-6", table: "Table 12, warehouse A", preparation: warehouse-a, model: cnn-2,
     epochs: 20, options: {learning_rate: 1.0e-6, batch_size: 100},
     published: {accuracy: 68.49, weighted_f1: 64.73, other: {accuracy of persons 1 to 3: "68.2, 69.53, 67.74"}}}
  - {id: a-cnn-imu-e5, system: "CNN-IMU, 1e-5", table: "Table 12, warehouse A", preparation: warehouse-a, model: cnn-imu,
     epochs: 20, options: {learning_rate: 1.0e-5, batch_size: 100},
     published: {accuracy: 67.83, weighted_f1: 64.68, other: {accuracy of persons 1 to 3: "66.48, 70.22, 66.8"}}}
  - {id: a-cnn-imu-e6, system: "CNN-IMU, 1e-6", table: "Table 12, warehouse A", preparation: warehouse-a, model: cnn-imu,
     epochs: 20, options: {learning_rate: 1.0e-6, batch_size: 100},
     published: {accuracy: 69.31, weighted_f1: 65.22, other: {accuracy of persons 1 to 3: "67.36, 73.34, 67.24"}}}
  - {id: a-cnn-imu-2-e5, system: "CNN-IMU-2, 1e-5", table: "Table 12, warehouse A", preparation: warehouse-a, model: cnn-imu-2,
     epochs: 20, options: {learning_rate: 1.0e-5, batch_size: 100},
     published: {accuracy: 70.80, weighted_f1: 66.43, other: {accuracy of persons 1 to 3: "68.34, 74.39, 69.68"}}}
  - {id: a-cnn-imu-2-e6, system: "CNN-IMU-2, 1e-6", table: "Table 12, warehouse A", preparation: warehouse-a, model: cnn-imu-2,
     epochs: 20, options: {learning_rate: 1.0e-6, batch_size: 100},
     published: {accuracy: 70.03, weighted_f1: 67.97, other: {accuracy of persons 1 to 3: "67.43, 72.05, 70.60"}}}
  - {id: a-naive-bayes, system: Naive Bayes, table: "Table 15, warehouse A", preparation: warehouse-a,
     model: naive-bayes, published: {accuracy: 62.0}}
  - {id: a-random-forest, system: Random forest, table: "Table 15, warehouse A", preparation: warehouse-a,
     model: random-forest, published: {accuracy: 60.2}}
  - {id: a-linear-svm, system: Linear SVM, table: "Table 15, warehouse A", preparation: warehouse-a,
     model: linear-svm, published: {accuracy: 63.6}}
  - {id: b-cnn-e5, system: "Baseline CNN, 1e-5", table: "Table 13, warehouse B", preparation: warehouse-b, model: cnn,
     epochs: 20, options: {learning_rate: 1.0e-5, batch_size: 100},
     published: {accuracy: 61.30, weighted_f1: 54.89, other: {accuracy of persons 1 to 3: "45.98, 60.78, 77.15"}}}
  - {id: b-cnn-e6, system: "Baseline CNN, 1e-6", table: "Table 13, warehouse B", preparation: warehouse-b, model: cnn,
     epochs: 20, options: {learning_rate: 1.0e-6, batch_size: 100},
     published: {accuracy: 60.41, weighted_f1: 54.72, other: {accuracy of persons 1 to 3: "43.9, 59.66, 77.68"}}}
  - {id: b-cnn-2-e5, system: "CNN-2, 1e-5", table: "Table 13, warehouse B", preparation: warehouse-b, model: cnn-2,
     epochs: 20, options: {learning_rate: 1.0e-5, batch_size: 100},
     published: {accuracy: 61.84, weighted_f1: 57.61, other: {accuracy of persons 1 to 3: "49.39, 58.57, 77.56"}}}
  - {id: b-cnn-2-e6, system: "CNN-2, 1e-6", table: "Table 13, warehouse B", preparation: warehouse-b, model: cnn-2,
     epochs: 20, options: {learning_rate: 1.0e-6, batch_size: 100},
     published: {accuracy: 62.68, weighted_f1: 57.80, other: {accuracy of persons 1 to 3: "47.42, 62.64, 77.97"}}}
  - {id: b-cnn-imu-e5, system: "CNN-IMU, 1e-5", table: "Table 13, warehouse B", preparation: warehouse-b, model: cnn-imu,
     epochs: 20, options: {learning_rate: 1.0e-5, batch_size: 100},
     published: {accuracy: 61.79, weighted_f1: 57.9, other: {accuracy of persons 1 to 3: "49.79, 59.21, 76.38"}}}
  - {id: b-cnn-imu-e6, system: "CNN-IMU, 1e-6", table: "Table 13, warehouse B", preparation: warehouse-b, model: cnn-imu,
     epochs: 20, options: {learning_rate: 1.0e-6, batch_size: 100},
     published: {accuracy: 69.36, weighted_f1: 64.98, other: {accuracy of persons 1 to 3: "67.23, 60.87, 80.0"}}}
  - {id: b-cnn-imu-2-e5, system: "CNN-IMU-2, 1e-5", table: "Table 13, warehouse B", preparation: warehouse-b, model: cnn-imu-2,
     epochs: 20, options: {learning_rate: 1.0e-5, batch_size: 100},
     published: {accuracy: 60.83, weighted_f1: 67.10, other: {accuracy of persons 1 to 3: "43.06, 61.11, 78.32"}}}
  - {id: b-cnn-imu-2-e6, system: "CNN-IMU-2, 1e-6", table: "Table 13, warehouse B", preparation: warehouse-b, model: cnn-imu-2,
     epochs: 20, options: {learning_rate: 1.0e-6, batch_size: 100},
     published: {accuracy: 68.65, weighted_f1: 59.86, other: {accuracy of persons 1 to 3: "54.31, 61.71, 89.93"}}}
  - {id: b-naive-bayes, system: Naive Bayes, table: "Table 15, warehouse B", preparation: warehouse-b,
     model: naive-bayes, published: {accuracy: 67.4}}
  - {id: b-random-forest, system: Random forest, table: "Table 15, warehouse B", preparation: warehouse-b,
     model: random-forest, published: {accuracy: 66.2}}
  - {id: b-linear-svm, system: Linear SVM, table: "Table 15, warehouse B", preparation: warehouse-b,
     model: linear-svm, published: {accuracy: 59.9}}
