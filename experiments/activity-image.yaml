title: Activity images (Jiang and Yin)
paper: Jiang and Yin (2015), Human activity recognition using wearable sensors by deep CNNs, ACM Multimedia
note: The paper's splits of USC-HAD and SHO are unknown. Ablations are scored on validation people.
defaults: {model: dcnn, data: uci-har}
rows:
  - id: dcnn-uci
    system: DCNN
    table: UCI HAR
    published: {accuracy: 95.18}
    note: The published figure is the one that Kasnesis et al. appear to quote for this network.
    export: true
    timed: true
  - {id: dcnn-usc, system: DCNN, table: USC-HAD, data: usc-had, export: true, timed: true}
  - {id: dcnn-sho, system: DCNN, table: SHO, data: sho, published: {accuracy: 99.93}}
  - {id: input-signal-uci, system: signal image, table: "Table 2, UCI HAR", data: uci-har, part: validation, options: {input: signal}}
  - {id: input-wavelet-uci, system: wavelet image, table: "Table 2, UCI HAR", data: uci-har, part: validation, options: {input: wavelet}}
  - {id: input-activity-uci, system: activity image, table: "Table 2, UCI HAR", data: uci-har, part: validation, options: {input: activity}}
  - {id: depth-1-uci, system: depth 1, table: "Table 3, UCI HAR", data: uci-har, part: validation, options: {depth: 1}}
  - {id: depth-2-uci, system: depth 2, table: "Table 3, UCI HAR", data: uci-har, part: validation, options: {depth: 2}}
  - {id: depth-3-uci, system: depth 3, table: "Table 3, UCI HAR", data: uci-har, part: validation, options: {depth: 3}}
  - {id: depth-4-uci, system: depth 4, table: "Table 3, UCI HAR", data: uci-har, part: validation, options: {depth: 4}}
  - {id: input-signal-usc, system: signal image, table: "Table 2, USC-HAD", data: usc-had, part: validation, options: {input: signal}}
  - {id: input-wavelet-usc, system: wavelet image, table: "Table 2, USC-HAD", data: usc-had, part: validation, options: {input: wavelet}}
  - {id: input-activity-usc, system: activity image, table: "Table 2, USC-HAD", data: usc-had, part: validation, options: {input: activity}}
  - {id: depth-1-usc, system: depth 1, table: "Table 3, USC-HAD", data: usc-had, part: validation, options: {depth: 1}}
  - {id: depth-2-usc, system: depth 2, table: "Table 3, USC-HAD", data: usc-had, part: validation, options: {depth: 2}}
  - {id: depth-3-usc, system: depth 3, table: "Table 3, USC-HAD", data: usc-had, part: validation, options: {depth: 3}}
  - {id: depth-4-usc, system: depth 4, table: "Table 3, USC-HAD", data: usc-had, part: validation, options: {depth: 4}}
