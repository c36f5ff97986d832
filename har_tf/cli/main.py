"""The `har-tf` command."""

import logging
import sys
from typing import NoReturn

import typer

from har_tf.cli import compare, demo, evaluate, export, inspect, listing, predict, reproduce, train, verify, web
from har_tf.errors import InputError

_INTERRUPTED = 130

app = typer.Typer(
    help="Human activity recognition: from sensor recordings to a verified int8 TFLite file.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("list")(listing.list_names)
for command in (
    *(inspect.inspect, train.train, evaluate.evaluate, compare.compare, export.export, verify.verify),
    *(predict.predict, web.web, reproduce.reproduce, demo.demo),
):
    app.command()(command)


def main() -> None:
    notices = logging.getLogger("har_tf")
    notices.addHandler(logging.StreamHandler(sys.stderr))
    notices.setLevel(logging.INFO)
    try:
        status = app(prog_name="har-tf", standalone_mode=False, args=sys.argv[1:] or ["--help"])
    except InputError as error:
        _refuse(str(error))
    except typer.TyperException as error:
        _refuse(f"{error.format_message().rstrip('.')}; see --help.")
    except OSError as error:  # a full disk, or a place that cannot be written
        place = f": {error.filename}" if error.filename else ""
        _refuse(f"{error.strerror or error}{place}; mend that and repeat the command.")
    if status == _INTERRUPTED:
        print("har-tf: Stopped. The same command goes on from the last finished step.", file=sys.stderr)
    sys.exit(status)


def _refuse(message: str) -> NoReturn:
    print(f"har-tf: {' '.join(message.split())}", file=sys.stderr)
    sys.exit(2)
