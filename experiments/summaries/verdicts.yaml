# The evidence behind docs/results.md. No verdict is written here: tools/verdicts.py computes each from the results.
#
# A figure names the row that follows the paper (`own`), a row that departs from it (`changed`), or both.
# A claim names `pairs` of rows, the one that is said to be better first. A pair counts once both rows are measured.
# RECIPE/ROW/alone is the best of a staged row's transforms alone.
# In a text, {RECIPE/ROW} becomes that row's score, and {ID} the verdict on that figure or claim.
to_cite: >-
  For PerceptionNet as published, cite {perceptionnet-uci/paper-best}: it follows the paper's schedule and its rule of
  keeping each network's best validation epoch. If you cite {perceptionnet-uci/paper-last}, say that it keeps the final
  weights instead. We made that choice after seeing test scores, so the figure is optimistic. The
  {perceptionnet-uci/ensemble} of `make reproduce-uci` comes from a shorter run, and serves to check an installation.
papers:
  - paper: PerceptionNet
    page: papers/perceptionnet.md
    sentence: >-
      The published 97.25% on UCI HAR is {ensemble}: an ensemble of ten scores {perceptionnet-uci/paper-best} with the
      weights that the paper keeps and {perceptionnet-uci/paper-last} with its final weights, and the claim that fusing
      the sensors at layer 3 beats layer 2 is {layer-2}.
    figures:
      - id: ensemble
        figure: An ensemble of ten on UCI HAR
        own: perceptionnet-uci/paper-best
        changed: perceptionnet-uci/paper-last
        change: It keeps the final weights, which we chose after seeing test scores.
      - {id: svm-figure, figure: The SVM on UCI HAR, own: perceptionnet-rivals/svm}
      - id: cnn-ef-figure
        figure: CNN-EF on UCI HAR
        own: perceptionnet-rivals/cnn-ef
        changed: perceptionnet-rivals/cnn-ef-body
        change: Its input has no gravity, which we tried after seeing test scores.
      - {id: fft-figure, figure: CNN-EF with FFT on UCI HAR, own: perceptionnet-rivals/cnn-ef-fft}
      - id: lstm-figure
        figure: DeepConvLSTM on UCI HAR
        changed: perceptionnet-rivals/deepconvlstm
        change: It trains for 60 epochs, in batches of 32 and with cosine decay.
      - {id: perceptionnet-pamap2, figure: PerceptionNet on PAMAP2, own: perceptionnet-pamap2/perceptionnet}
    claims:
      - id: cnn-ef
        claim: With its final weights, it beats CNN-EF
        pairs:
          - [five-folds-uci/perceptionnet, five-folds-uci/cnn-ef]
          - [perceptionnet-uci/paper-last, perceptionnet-rivals/cnn-ef]
      - id: fft
        claim: With its final weights, it beats CNN-EF with FFT
        pairs:
          - [five-folds-uci/perceptionnet, five-folds-uci/cnn-ef-fft]
          - [perceptionnet-uci/paper-last, perceptionnet-rivals/cnn-ef-fft]
      - id: lstm
        claim: With its final weights, it beats DeepConvLSTM
        pairs:
          - [five-folds-uci/perceptionnet, five-folds-uci/deepconvlstm]
          - [perceptionnet-uci/paper-last, perceptionnet-rivals/deepconvlstm]
      - id: svm
        claim: With its final weights, it beats the SVM
        pairs:
          - [five-folds-uci/perceptionnet, five-folds-uci/svm]
          - [perceptionnet-uci/paper-last, perceptionnet-rivals/svm]
      - id: layer-2
        claim: Fusing at layer 3 beats layer 2
        pairs:
          - [five-folds-uci/fusion-3, five-folds-uci/fusion-2]
          - [perceptionnet-ablations/fusion-3, perceptionnet-ablations/fusion-2]
      - id: layer-1
        claim: Fusing at layer 3 beats layer 1
        pairs:
          - [five-folds-uci/fusion-3, five-folds-uci/fusion-1]
          - [perceptionnet-ablations/fusion-3, perceptionnet-ablations/fusion-1]
      - id: head
        claim: Global average pooling beats a dense head
        pairs:
          - [five-folds-uci/fusion-3, five-folds-uci/head-dense]
          - [perceptionnet-ablations/fusion-3, perceptionnet-ablations/head-dense]
  - paper: CNN-IMU
    page: papers/cnn-imu.md
    sentence: >-
      The published figure on PAMAP2 is {cnn-imu-pamap2}, and on two data sets that the paper does not use, the claim
      that a branch for each sensor beats one branch for all is {branches}.
    figures:
      - {id: cnn-imu-pamap2, figure: "CNN-IMU-2 on PAMAP2, weighted F1", own: cnn-imu-pamap2/cnn-imu-2}
      - {id: cnn-imu-gestures, figure: "CNN-IMU-2 on Opportunity's gestures, weighted F1", own: cnn-imu-gestures/cnn-imu-2}
      - {id: cnn-imu-locomotion, figure: "CNN-IMU-2 on Opportunity's locomotion, weighted F1", own: cnn-imu-locomotion/cnn-imu-2}
    claims:
      - id: branches
        claim: CNN-IMU-2, with a branch for each IMU or sensor, beats CNN-2
        pairs:
          - [five-folds-uci/cnn-imu-2, five-folds-uci/cnn-2]
          - [networks-uci/cnn-imu-2, networks-uci/cnn-2]
          - [multi-imu-dsads/cnn-imu-2, multi-imu-dsads/cnn-2]
          - [cnn-imu-pamap2/cnn-imu-2, cnn-imu-pamap2/cnn-2]
  - paper: Deep 2D CNN
    page: papers/deep-2d-cnn.md
    sentence: >-
      The published 99.71% is {deep-2d}: the paper names no data set, and we have had no whole copy of PAMAP2, which fits
      its description.
    figures:
      - {id: deep-2d, figure: "The network, probably on PAMAP2", own: deep-2d-cnn/by-person}
  - paper: Activity images
    page: papers/activity-image.md
    sentence: >-
      The 95.18% on UCI HAR that another paper quotes for DCNN is {dcnn}: it scores {activity-image/dcnn-uci} with
      smoothed labels, and the claim that help from SVMs (DCNN+) improves on it is {dcnn-plus}.
    figures:
      - id: dcnn
        figure: DCNN on UCI HAR, as another paper quotes it
        changed: activity-image/dcnn-uci
        change: >-
          It learns from smoothed labels, with Adam. It was scored on the test people three times, with changes in
          between, so the figure is optimistic.
      - {id: dcnn-sho, figure: DCNN on SHO, own: activity-image/dcnn-sho}
    claims:
      - id: dcnn-plus
        claim: DCNN+ beats DCNN
        pairs:
          - [five-folds-uci/dcnn-plus, five-folds-uci/dcnn]
          - [activity-image/dcnn-plus-uci, activity-image/dcnn-uci]
          - [activity-image/dcnn-plus-usc, activity-image/dcnn-usc]
          - [activity-image/dcnn-plus-sho, activity-image/dcnn-sho]
  - paper: Multi-stage training
    page: papers/multi-stage.md
    sentence: >-
      The published 99.29% on UCI HAR is {uci-leaky} when the same people are in training and test
      ({multi-stage/multi-stage-uci-five-fold}) and {uci-held-out} for new people ({multi-stage/multi-stage-uci}), and
      the claim that multi-stage training beats two-stage training is {stages}.
    figures:
      - id: uci-leaky
        figure: UCI HAR, in five folds of random windows (leaky)
        changed: multi-stage/multi-stage-uci-five-fold
        change: &small It has a quarter of the width, 32 x 32 images, and a shorter schedule with a higher learning rate.
      - {id: usc-leaky, figure: "USC-HAD, in five folds of random windows (leaky)", changed: multi-stage/multi-stage-usc-five-fold, change: *small}
      - {id: uci-held-out, figure: "UCI HAR, for new people", changed: multi-stage/multi-stage-uci, change: *small}
      - {id: usc-held-out, figure: "USC-HAD, for new people", changed: multi-stage/multi-stage-usc, change: *small}
      - {id: skoda, figure: Skoda, own: multi-stage/multi-stage-skoda-five-fold}
    claims:
      - id: fusion
        claim: Fusing four transforms beats the best one alone
        pairs:
          - [five-folds-uci/multi-stage, five-folds-uci/multi-stage/alone]
          - [five-folds-uci/multi-stage-full, five-folds-uci/multi-stage-full/alone]
          - [multi-stage/multi-stage-usc, multi-stage/multi-stage-usc/alone]
      - id: stages
        claim: Adding one transform at a time beats fusing all four at once
        pairs:
          - [five-folds-uci/multi-stage, five-folds-uci/two-stage]
          - [five-folds-uci/multi-stage-full, five-folds-uci/two-stage-full]
          - [multi-stage/multi-stage-uci, multi-stage/two-stage-uci]
          - [multi-stage/multi-stage-usc, multi-stage/two-stage-usc]
          - [multi-stage/multi-stage-uci-five-fold, multi-stage/two-stage-uci-five-fold]
          - [multi-stage/multi-stage-usc-five-fold, multi-stage/two-stage-usc-five-fold]
