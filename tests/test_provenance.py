import json
import subprocess

from har_tf import provenance


def commit_in(folder, monkeypatch):
    monkeypatch.setattr(provenance, "_HOME", folder)
    return provenance.commit.__wrapped__()


def test_a_checkout_gives_its_head_and_says_when_the_package_differs(tmp_path, monkeypatch):
    git = ["git", "-C", tmp_path, "-c", "user.name=a", "-c", "user.email=a@example.org"]
    for words in ("init -q", "commit -q --allow-empty -m first"):
        subprocess.run([*git, *words.split()], check=True)
    head = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()
    assert commit_in(tmp_path, monkeypatch) == head
    (tmp_path / "har_tf").mkdir()
    (tmp_path / "har_tf/new.py").touch()
    assert commit_in(tmp_path, monkeypatch) == f"{head}+edits"


def test_an_install_gives_the_commit_that_pip_recorded_or_none(tmp_path, monkeypatch):
    (about := tmp_path / "har_tf-0.1.0.dist-info").mkdir()
    assert commit_in(tmp_path, monkeypatch) == ""
    (about / "direct_url.json").write_text(json.dumps({"vcs_info": {"commit_id": "abc"}}))
    assert commit_in(tmp_path, monkeypatch) == "abc"
