"""Tables of scores, for the terminal, the report and the docs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from har_tf.display import printable
from har_tf.evaluation.metrics import percent

Cell = str | int | float | None  # an int is a count, a float a fraction
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "*": "{*}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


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
        header, *rows = [[markdown_text(cell) for cell in row] for row in self.cells()]
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))

    def latex(self) -> str:
        """A `tabular` with the rules of the booktabs package."""
        cells = self.cells()
        header, *rows = (" & ".join(cell.translate(_LATEX) for cell in row) + r" \\" for row in cells)
        begin = rf"\begin{{tabular}}{{l{'r' * (len(cells[0]) - 1)}}}"
        return "\n".join([begin, r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}"])


def markdown_text(text: str) -> str:
    """Text that can neither end a table's cell nor open an HTML tag."""
    return re.sub(r"<(?=[A-Za-z/!?])", "&lt;", text.replace("|", "\\|"))


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return printable(cell)
    if cell is None:
        return ""
    return percent(cell) if isinstance(cell, float) else f"{cell:,}"
