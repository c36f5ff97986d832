"""Rows of predictions as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

Row = Mapping[str, str | float]


def rows_as_csv(columns: Sequence[str], rows: Iterable[Row]) -> str:
    """Numbers get three decimals, and text stays text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)
    return text.getvalue()


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return f"{value:.3f}"
    value = " ".join(value.splitlines())
    # A leading apostrophe keeps a spreadsheet from running a label as a formula.
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
