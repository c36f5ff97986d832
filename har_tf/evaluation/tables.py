"""Tables of scores, for the terminal, the report and the docs."""

from collections.abc import Sequence
from dataclasses import dataclass

from har_tf.evaluation.metrics import percent

Cell = str | int | float | None  # an int is a count, a float a fraction


@dataclass(frozen=True)
class Table:
    """Columns with nothing in them are left out."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def cells(self) -> list[list[str]]:
        """The header, then each row, as text."""
        rows = [[_text(cell) for cell in row] for row in self.rows]
        filled = [column for column in range(len(self.header)) if any(row[column] for row in rows)]
        return [[row[column] for column in filled] for row in (self.header, *rows)]

    def text(self) -> str:
        cells = self.cells()
        first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
        lines = ("  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]).rstrip() for row in cells)
        return "\n".join(lines)

    def markdown(self) -> str:
        header, *rows = [[cell.replace("|", "\\|") for cell in row] for row in self.cells()]
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return "".join(character if character.isprintable() else " " for character in cell)
    return "" if cell is None else percent(cell) if isinstance(cell, float) else f"{cell:,}"
