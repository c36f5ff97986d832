"""From a path to tables: archives, text, workbooks and binary formats."""
