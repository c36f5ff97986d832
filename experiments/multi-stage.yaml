title: Multi-stage training (Mahmud et al.)
paper: Mahmud et al. (2020), A novel multi-stage training approach for human activity recognition
note: The published UCI HAR figures do not agree with their own protocol, so they are claims, not targets.
defaults:
  options: {augment: "jitter,scaling,permutation,magnitude-warp,time-warp,balance"}
rows:
  - {id: two-stage-uci, system: two-stage, model: two-stage, table: UCI HAR, data: uci-har, split: default, export: true, published: {accuracy: 98.63}}
  - {id: multi-stage-uci, system: multi-stage, model: multi-stage, table: UCI HAR, data: uci-har, split: default, export: true, published: {accuracy: 99.29}}
  - {id: raw-uci, system: raw alone, model: resnet-1d, table: UCI HAR, data: uci-har, split: default, options: {transform: raw}}
  - {id: scattering-uci, system: scattering alone, model: resnet-1d, table: UCI HAR, data: uci-har, split: default, options: {transform: scattering}}
  - {id: gaf-uci, system: gaf alone, model: resnet-2d, table: UCI HAR, data: uci-har, split: default, options: {transform: gaf}}
  - {id: recurrence-uci, system: recurrence alone, model: resnet-2d, table: UCI HAR, data: uci-har, split: default, options: {transform: recurrence}}
  - {id: two-stage-random, system: two-stage, model: two-stage, table: UCI HAR on random overlapping windows, data: uci-har, split: random, export: true, published: {accuracy: 98.63}}
  - {id: multi-stage-random, system: multi-stage, model: multi-stage, table: UCI HAR on random overlapping windows, data: uci-har, split: random, export: true, published: {accuracy: 99.29}}
  - {id: raw-random, system: raw alone, model: resnet-1d, table: UCI HAR on random overlapping windows, data: uci-har, split: random, options: {transform: raw}}
  - {id: scattering-random, system: scattering alone, model: resnet-1d, table: UCI HAR on random overlapping windows, data: uci-har, split: random, options: {transform: scattering}}
  - {id: gaf-random, system: gaf alone, model: resnet-2d, table: UCI HAR on random overlapping windows, data: uci-har, split: random, options: {transform: gaf}}
  - {id: recurrence-random, system: recurrence alone, model: resnet-2d, table: UCI HAR on random overlapping windows, data: uci-har, split: random, options: {transform: recurrence}}
  - {id: two-stage-usc, system: two-stage, model: two-stage, table: USC-HAD, data: usc-had, split: default, export: true}
  - {id: multi-stage-usc, system: multi-stage, model: multi-stage, table: USC-HAD, data: usc-had, split: default, export: true}
  - {id: raw-usc, system: raw alone, model: resnet-1d, table: USC-HAD, data: usc-had, split: default, options: {transform: raw}}
  - {id: scattering-usc, system: scattering alone, model: resnet-1d, table: USC-HAD, data: usc-had, split: default, options: {transform: scattering}}
  - {id: gaf-usc, system: gaf alone, model: resnet-2d, table: USC-HAD, data: usc-had, split: default, options: {transform: gaf}}
  - {id: recurrence-usc, system: recurrence alone, model: resnet-2d, table: USC-HAD, data: usc-had, split: default, options: {transform: recurrence}}
