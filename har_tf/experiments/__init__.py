"""Scoring runs and bundles, and reproducing the papers from recipes."""
