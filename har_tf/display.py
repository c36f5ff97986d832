"""Values as people read them: durations, users' own text, and the cards that notebooks show."""

from collections.abc import Mapping, Sequence
from html import escape

_MOST_ROWS = 20


def format_duration(seconds: float) -> str:
    """`8.3 s`, `4 min 05 s`, `2 h 07 min`."""
    if seconds < 59.95:
        return f"{seconds:.1f} s"
    if seconds < 3599.5:
        return "{} min {:02} s".format(*divmod(round(seconds), 60))
    return "{} h {:02} min".format(*divmod(round(seconds / 60), 60))


def printable(text: str, most: int | None = None) -> str:
    """A name from a file, on one line, unable to steer a terminal, and cut to `most` characters."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if most is None or len(text) <= most else f"{text[: most - 1]}…"


def spreadsheet_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a label as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def html_card(title: str, facts: Mapping[str, object], table: Sequence[Sequence[object]] = ()) -> str:
    """What `_repr_html_` returns: a title, named facts, and a table whose first row is its header. All is escaped."""
    parts = [f"<strong>{escape(title)}</strong>"]
    if facts:
        rows = (f"<tr>{_cell('th', name)}{_cell('td', value)}</tr>" for name, value in facts.items())
        parts.append(f"<table>{''.join(rows)}</table>")
    if table:
        header, *body = table
        lines = [_row("th", header), *(_row("td", row) for row in body[:_MOST_ROWS])]
        if len(body) > _MOST_ROWS:
            lines.append(f'<tr><td colspan="{len(header)}">and {len(body) - _MOST_ROWS:,} more</td></tr>')
        parts.append(f"<table>{''.join(lines)}</table>")
    return f"<div>{''.join(parts)}</div>"


def _row(tag: str, values: Sequence[object]) -> str:
    return f"<tr>{''.join(_cell(tag, value) for value in values)}</tr>"


def _cell(tag: str, value: object) -> str:
    return f'<{tag} style="text-align:left">{escape(str(value))}</{tag}>'
