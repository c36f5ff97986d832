"""The package alone, as a wheel or from a git URL, does the main job in another folder."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.bundles import ACC_GYRO, acted

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.slow


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_main_job_from_an_installed_copy(route, tmp_path):
    source = f"git+{ROOT.as_uri()}"
    if route == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True)
        (source,) = tmp_path.glob("*.whl")
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--no-deps", "--target", tmp_path / "site", source], check=True
    )

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    where = (
        "from har_tf.shipped import RECIPES, WEB; print(RECIPES / 'perceptionnet-uci.yaml'); print(WEB / 'index.html')"
    )
    assert all(
        Path(line).is_relative_to(tmp_path) and Path(line).is_file() for line in python("-c", where).splitlines()
    )

    rows = [",".join(map(str, [row / 50, *values])) for row, values in enumerate(acted("still"))]
    (tmp_path / "desk.csv").write_text("\n".join([",".join(["time", *ACC_GYRO]), *rows]))
    assert "still" in python("-m", "har_tf", "predict", "desk.csv")
    python("-m", "har_tf", "verify", "acc-gyro")
    if route == "wheel":
        python("-m", "har_tf", "demo", "--out", "demo")
        assert json.loads((tmp_path / "demo/bundle/model.json").read_text())["members"] == 2
        assert (tmp_path / "demo/run/report.html").is_file()
