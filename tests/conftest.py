import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("HF_HUB_OFFLINE", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def checker():
    import gecnn

    return gecnn.load()


@pytest.fixture
def gecnn_cli(monkeypatch, capfd, tmp_path):
    """Runs the command line in this process, from an empty folder: (status, output, errors)."""
    from gecnn.frontends.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GECNN_DEBUG", raising=False)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "argv", ["gecnn", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capfd.readouterr()

    return run


@pytest.fixture(scope="session")
def first_release(tmp_path_factory):
    """Its package, with the checkpoints that it wrote, and its configs."""
    command = ["git", "archive", "f430193", "gecnn", "conf"]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, check=False)
    if done.returncode:
        pytest.skip("this needs the repository's history")
    folder = tmp_path_factory.mktemp("release")
    subprocess.run(["tar", "-x"], input=done.stdout, cwd=folder, check=True)
    return folder
