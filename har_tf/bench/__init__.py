"""For researchers: models compared on the same folds, and a scikit-learn classifier."""
