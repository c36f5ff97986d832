# The README's table: rows on UCI HAR's official test people.
- {row: perceptionnet-uci/ensemble}
- {row: activity-image/dcnn-plus-uci, name: Activity images with DCNN+}
- {row: multi-stage/multi-stage-uci, name: "Multi-stage training at quarter width; its published figure is probably leaky"}
- {row: compact-uci/five-seeds, name: "`compact`, our own network"}
