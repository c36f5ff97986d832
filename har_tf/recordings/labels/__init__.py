"""Labels and people, from the names of files and folders and from tables of intervals."""
