import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
COMPARISON = ROOT / "examples/compare_models.py"
SAYS = {
    "custom_loop.py": "weighted F1",
    "grid_search.py": "accuracy on the test half",
    "train_and_export.py": "Scored on basic-motions, test part",
    "label_a_recording.py": "still",
}


def python(folder, packages, *arguments):
    environment = os.environ | {"PYTHONPATH": str(packages)}
    return subprocess.check_output([sys.executable, *arguments], cwd=folder, env=environment, text=True)


def test_every_example_is_run_and_listed_and_the_comparison_has_ten_lines():
    scripts = {path.name for path in ROOT.glob("examples/*.py")}
    assert scripts == {*SAYS, COMPARISON.name}
    assert all(f"({name})" in (ROOT / "examples/README.md").read_text() for name in scripts)
    code = COMPARISON.read_text().partition("\n\n")[2]
    assert len([line for line in code.splitlines() if line]) <= 10
    assert code in (ROOT / "docs/bench.md").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("name", SAYS)
def test_an_example_runs(name, tmp_path):
    assert SAYS[name] in python(tmp_path, ROOT, ROOT / "examples" / name)


@pytest.mark.slow
def test_the_comparison_runs_from_an_installed_wheel(tmp_path):
    site = tmp_path / "site"
    python(tmp_path, "", "-m", "build", "--outdir", tmp_path, ROOT)
    python(tmp_path, "", "-m", "pip", "install", "--no-deps", "--target", site, *tmp_path.glob("*.whl"))
    assert Path(python(tmp_path, site, "-c", "import har_tf.bench as b; print(b.__file__)")).is_relative_to(site)
    assert "svm against mine" in python(tmp_path, site, shutil.copy(COMPARISON, tmp_path))
    scores = pd.read_csv(tmp_path / "runs/comparison/scores.csv")
    assert scores["model"].value_counts().to_dict() == {"mine": 6, "compact": 6, "svm": 6}
    assert scores.groupby("model")["accuracy"].mean().min() > 0.45  # chance is a third
