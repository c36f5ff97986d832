"""The flags that settle what a recording's file cannot, for every command that reads one."""

from typing import Annotated

import typer

Rate = Annotated[float | None, typer.Option("--rate", metavar="HZ", help="Samples a second, if the file has no clock.")]
Columns = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="NAMES",
        help="Every column in order, with - to skip one (time_ms,acc_x,acc_y,acc_z,-), or some by name (acc_x=Foo).",
    ),
]
AccUnit = Annotated[
    str | None, typer.Option("--acc-unit", metavar="UNIT", help="m/s2, g, mg, or raw counts such as 16384/g.")
]
GyroUnit = Annotated[
    str | None, typer.Option("--gyro-unit", metavar="UNIT", help="rad/s, deg/s, or raw counts such as 131/dps.")
]
Platform = Annotated[
    str | None,
    typer.Option("--platform", metavar="android|ios", help="Whose signs acceleration has: Apple's are the opposite."),
]
Names = Annotated[
    str | None,
    typer.Option(
        "--names",
        metavar="PATTERN",
        help="Where paths hold the person and the label, as in '{subject}_{label}_*' or '{label}/{subject}/*'.",
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="The code page of text that is not UTF-8, such as gbk or cp1251."),
]
