"""Fast training forms: they share a model's weights, compute the same, and are never saved."""
