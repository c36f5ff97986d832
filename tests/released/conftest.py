import json
import shutil
from pathlib import Path

import pytest

RELEASE = Path(__file__).with_name("1e514fd")


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    shutil.unpack_archive(RELEASE / "files.tar.xz", folder, filter="data")
    return folder


@pytest.fixture
def files(unpacked, tmp_path, monkeypatch):
    """Work in a fresh copy of what the release wrote; returns its stored answers."""
    monkeypatch.chdir(shutil.copytree(unpacked, tmp_path / "files"))
    monkeypatch.setenv("HAR_TF_BFLOAT16", "0")
    return json.loads(Path("answers.json").read_text())
