"""`har-tf predict`: a recording to a timeline."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from har_tf.cli import read_flags
from har_tf.errors import InputError

if TYPE_CHECKING:
    from har_tf.inference import Timeline

_MOST_SPANS_SHOWN = 20


def predict(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording: a file, a zip or an export's folder.")],
    model: Annotated[
        Path | None, typer.Option(metavar="BUNDLE", help="Default: the pretrained one that fits the file's sensors.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="CSV", help="Write the timeline here; - prints it.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="PNG", help="Draw the signals over the timeline.")] = None,
    per_window: Annotated[bool, typer.Option("--per-window", help="One row a window, not one a stretch.")] = False,
    smooth: Annotated[bool, typer.Option(help="Average each window with its neighbours.")] = True,
    min_confidence: Annotated[float, typer.Option(metavar="0..1", help="Below this, a window is 'unknown'.")] = 0.0,
    force: Annotated[bool, typer.Option("--force", help="Replace existing output files.")] = False,
    rate: read_flags.Rate = None,
    columns: read_flags.Columns = None,
    acc_unit: read_flags.AccUnit = None,
    gyro_unit: read_flags.GyroUnit = None,
    platform: read_flags.Platform = None,
) -> None:
    """Turn a recording into a timeline of activities."""
    from har_tf import recordings
    from har_tf.files import write_text
    from har_tf.inference import Bundle, predict_timeline
    from har_tf.inference.smoothing import check_confidence
    from har_tf.inference.timeline import spans_as_csv

    to_screen = str(out) == "-"
    outputs = [path for path in (None if to_screen else out, plot) if path is not None]
    _check_outputs(outputs, file, force)
    check_confidence(min_confidence)
    if plot is not None:
        from har_tf.plots.timeline import check_plot_path, plot_timeline

        check_plot_path(plot)
    bundle = None if model is None else Bundle.open(model)
    recording = recordings.read(
        file,
        recordings.ReadOptions(rate=rate, columns=columns, acc_unit=acc_unit, gyro_unit=gyro_unit, platform=platform),
    )
    recording = replace(recording, name="/".join(file.parts[-2:]) or recording.name)  # as the user knows it
    timeline = predict_timeline(recording, bundle, smooth=smooth, min_confidence=min_confidence)
    for note in recording.notes:
        typer.echo(note, err=True)

    table = spans_as_csv(timeline.windows if per_window else timeline.spans)
    typer.echo(table if to_screen else _summary(timeline, per_window), nl=not to_screen)
    try:
        if out is not None and not to_screen:
            write_text(out, table)
        if plot is not None:
            plot_timeline(recording, timeline, plot)
    except OSError as error:
        raise InputError(f"Cannot write the output ({error.strerror}); choose another place.") from error
    if outputs:
        typer.echo(f"Wrote {' and '.join(map(str, outputs))}.", err=True)


def _check_outputs(outputs: list[Path], file: Path, force: bool) -> None:
    if len({path.resolve() for path in (file, *outputs)}) <= len(outputs):
        raise InputError("The recording, --out and --plot must be different files; choose another name.")
    for path in outputs:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file; give a file's name.")
        if path.exists() and not force:
            raise InputError(f"{path} exists; choose another name, or replace it with --force.")


def _summary(timeline: "Timeline", per_window: bool) -> str:
    from har_tf.inference.timeline import format_duration

    seconds, spans = timeline.seconds_per_label(), timeline.windows if per_window else timeline.spans
    shown = {label: "".join(c if c.isprintable() else "?" for c in label) for label in seconds}
    width = max(map(len, ["activity", *shown.values()]))
    lines = [f"{'start':>9} {'end':>9}  {'activity':{width}}  confidence"]
    lines += [
        f"{span.start_s:9.1f} {span.end_s:9.1f}  {shown[span.label]:{width}}  {span.confidence:10.0%}"
        for span in spans[:_MOST_SPANS_SHOWN]
    ]
    if len(spans) > _MOST_SPANS_SHOWN:
        lines.append(f"{'...':>9} and {len(spans) - _MOST_SPANS_SHOWN:,} more; --out writes them all")
    lines += ["", "Time per activity"]
    whole = sum(seconds.values())
    lines += [
        f"  {shown[label]:{width}} {format_duration(total):>12} {total / whole:5.0%}"
        for label, total in seconds.items()
    ]
    return "\n".join(lines)
