import sys

import pytest

from har_tf.cli.main import main


@pytest.fixture
def command(monkeypatch, capsys):
    """Run `har-tf` in this process, and return its exit status, output and errors."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["har-tf", *map(str, arguments)])
        monkeypatch.setattr("logging.Logger.addHandler", lambda *_: None)  # it would outlive this test's stderr
        with pytest.raises(SystemExit) as exit_:
            main()
        return exit_.value.code or 0, *capsys.readouterr()

    return run
