"""Hand-made features and the estimators on them, in NumPy and scikit-learn."""
