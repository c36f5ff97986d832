"""From a table's columns to the one convention, on an even clock."""
