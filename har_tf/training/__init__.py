"""From a model and windows to a run folder."""
