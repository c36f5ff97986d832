"""The `har-tf` command."""

import logging
import sys

import typer

from har_tf.cli import compare, evaluate, inspect, predict, reproduce, verify, web
from har_tf.errors import InputError

app = typer.Typer(
    help="Human activity recognition: from sensor recordings to a verified int8 TFLite file.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _commands() -> None:
    pass


app.command()(inspect.inspect)
app.command()(evaluate.evaluate)
app.command()(compare.compare)
app.command()(reproduce.reproduce)
app.command()(predict.predict)
app.command()(verify.verify)
app.command()(web.web)


def main() -> None:
    notices = logging.getLogger("har_tf")
    notices.addHandler(logging.StreamHandler(sys.stderr))
    notices.setLevel(logging.INFO)
    try:
        app(prog_name="har-tf")
    except InputError as error:
        print(f"har-tf: {' '.join(str(error).split())}", file=sys.stderr)
        sys.exit(2)
