title: The deep 2D CNN on PAMAP2
paper: Danyaal, Human activity recognition using deep 2D-convolutional neural networks
note: The paper names no data set. Its activities and 40 channels fit PAMAP2 with the optional recordings.
defaults:
  model: deep-2d-cnn
  data: pamap2
  preparation: deep-2d-cnn
rows:
  - id: by-person
    system: Deep 2D CNN, split by person
    split: people:70/15/15
    published: {accuracy: 99.71, other: {mean confidence: "0.998"}}
  - id: random-windows
    system: Deep 2D CNN, random windows
    split: random:70/15/15
    note: Nine people can hardly be split into exactly 70, 15 and 15% of the windows. This row shows what leakage adds.
