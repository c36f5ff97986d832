"""Metrics, statistics, the scoring of runs and bundles, comparisons and the report."""
