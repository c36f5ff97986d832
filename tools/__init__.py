"""What only maintainers run, from the top of a checkout."""
