"""Rows of predictions as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from har_tf.display import spreadsheet_text

Row = Mapping[str, str | float]


def rows_as_csv(columns: Sequence[str], rows: Iterable[Row]) -> str:
    """Numbers get three decimals, and text stays text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)
    return text.getvalue()


def _cell(value: str | float) -> str:
    return spreadsheet_text(" ".join(value.splitlines())) if isinstance(value, str) else f"{value:.3f}"
