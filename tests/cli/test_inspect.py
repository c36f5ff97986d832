import json

import pytest
from typer.testing import CliRunner

from har_tf.cli.main import app
from har_tf.errors import InputError
from tests.motion import G, acc, clock, text_of, write, write_plain


def inspect(*arguments):
    return CliRunner().invoke(app, ["inspect", *map(str, arguments)], catch_exceptions=False).stdout


def test_json_gives_the_files_own_rate_however_low(tmp_path):
    t = clock(30, 2)
    path = write(tmp_path / "slow.csv", text_of("x,y,z", -acc(t) / G))
    summary = json.loads(inspect(path, "--json", "--rate", 2, "--platform", "ios"))
    assert (summary["rate_hz"], summary["duration_s"]) == (2, 30)
    assert summary["channels"]["acc_z"]["mean"] == pytest.approx(acc(t)[:, 2].mean(), abs=1e-4)
    assert "too low" in summary["notes"][-1]


def test_a_labelled_folder_with_its_picture(tmp_path):
    for person in ("ana", "ben"):
        for label in ("sit", "walk"):
            write_plain(tmp_path / "data" / person / label / "a.csv")
    picture = tmp_path / "data.png"
    assert inspect(tmp_path / "data", "--plot", picture).startswith("data: 24.0 s at 50 Hz, 4 recordings, 2 people")
    assert picture.read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="--force"):
        inspect(tmp_path / "data", "--plot", picture)
