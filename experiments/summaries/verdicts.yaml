# The table that opens docs/results.md. {RECIPE/ROW} is that row's measured figure, and {RECIPE/ROW/STAGE} a stage's.
# A verdict is `holds`, `does not hold` or `cannot be tested here`.
- paper: PerceptionNet
  claim: An ensemble of ten on UCI HAR, if it keeps its final weights (test scores prompted that)
  published: 97.25%
  measured: "{perceptionnet-uci/paper-last}, seven windows fewer"
  verdict: holds
- paper: PerceptionNet
  claim: The same by its own rule, which keeps the best validation epochs
  published: 97.25%
  measured: "{perceptionnet-uci/paper-best}"
  verdict: does not hold
- paper: PerceptionNet
  claim: It beats CNN-EF, CNN-EF with FFT, DeepConvLSTM and the SVM, if it keeps its final weights
  published: 97.25% against 94.79%, 95.75%, 92.59%, 96.00%
  measured: "{perceptionnet-uci/paper-last} against {perceptionnet-rivals/cnn-ef}, {perceptionnet-rivals/cnn-ef-fft}, {perceptionnet-rivals/deepconvlstm}, {perceptionnet-rivals/svm}; its lead over the SVM is within the scatter between people"
  verdict: holds
- paper: PerceptionNet
  claim: Fusing at layer 3 beats layers 2 and 1
  published: plotted only
  measured: "{perceptionnet-ablations/fusion-3} against {perceptionnet-ablations/fusion-2}, {perceptionnet-ablations/fusion-1}, with two seeds on six held-out training people"
  verdict: holds
- paper: PerceptionNet
  claim: Global average pooling beats a dense head
  published: plotted only
  measured: "{perceptionnet-ablations/fusion-3} against {perceptionnet-ablations/head-dense}, likewise; the maximum has {perceptionnet-ablations/head-max}"
  verdict: holds
- paper: CNN-IMU
  claim: Its figures on Opportunity, PAMAP2 and Order Picking
  published: Tables 3 to 15
  measured: no whole copy of these data sets
  verdict: cannot be tested here
- paper: CNN-IMU
  claim: A branch for each IMU beats one for all
  published: 93.68% against 91.09% on PAMAP2
  measured: "{multi-imu-dsads/cnn-imu-2} against {multi-imu-dsads/cnn-2}, leaving each person out of another data set; its eight people are too few to tell a tie from the paper's lead"
  verdict: cannot be tested here
- paper: Deep 2D CNN
  claim: Its accuracy, probably on PAMAP2
  published: 99.71%
  measured: no whole copy of PAMAP2
  verdict: cannot be tested here
- paper: Activity images
  claim: DCNN on UCI HAR, if it learns from smoothed labels
  published: 95.18%, second-hand
  measured: "{activity-image/dcnn-uci}, nine windows fewer"
  verdict: holds
- paper: Activity images
  claim: The SVMs' help (DCNN+) improves on DCNN
  published: in the text
  measured: "{activity-image/dcnn-plus-uci} against {activity-image/dcnn-uci} on UCI HAR; {activity-image/dcnn-plus-usc} against {activity-image/dcnn-usc} on USC-HAD"
  verdict: holds
- paper: Multi-stage
  claim: Five-fold accuracy on UCI HAR and USC-HAD, if windows are dealt at random (leaky)
  published: 99.29%, 99.02%
  measured: "{multi-stage/multi-stage-uci-five-fold}, {multi-stage/multi-stage-usc-five-fold}"
  verdict: holds
- paper: Multi-stage
  claim: The same figures for new people
  published: 99.29%, 99.02%
  measured: "{multi-stage/multi-stage-uci}, {multi-stage/multi-stage-usc}, at quarter width; full width has {multi-stage/multi-stage-uci-wide} on UCI HAR"
  verdict: does not hold
- paper: Multi-stage
  claim: Fusion beats each transform alone, on UCI HAR
  published: Figure 6
  measured: "{multi-stage/multi-stage-uci} against {multi-stage/multi-stage-uci/raw} for the best one"
  verdict: holds
- paper: Multi-stage
  claim: Adding one transform at a time beats fusing all four at once, on UCI HAR
  published: 99.29% against 98.63%
  measured: "{multi-stage/multi-stage-uci} against {multi-stage/two-stage-uci} for new people; {multi-stage/multi-stage-uci-five-fold} against {multi-stage/two-stage-uci-five-fold} over five leaky folds"
  verdict: does not hold
