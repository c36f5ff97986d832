"""GENEActiv's CSV: a hundred lines about the device, then rows with no header."""

import re
from datetime import timedelta, timezone

from har_tf.recordings.files.tables import Table

NAME = "GENEActiv"


def zone_in(header: str) -> timezone | None:
    found = re.search(r"Time Zone[:,; \t]+GMT *([-+])(0?\d|1[0-4])(?::(\d\d))?\b", header)
    if found is None:
        return None
    offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    return timezone(-offset if found[1] == "-" else offset)


def recognise(table: Table) -> bool:
    if not re.search(r"Device Type\W+GENEActiv", table.preamble, re.I) or table.width < 4:
        return False
    table.header = table.header or ["time", *(f"acc_{axis} (g)" for axis in "xyz"), *[""] * (table.width - 4)]
    table.zone = zone_in(table.preamble)
    return True
