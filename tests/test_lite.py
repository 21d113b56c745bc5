"""gecnn-lite: everything but training and `accurate` runs on its few dependencies."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FULL, LITE = (tomllib.loads((ROOT / own / "pyproject.toml").read_text()) for own in (".", "lite"))
TEXT = "It was beautifull. 資料をを送ります。"


def without_the_rest(program, *arguments):
    """Runs Python as if only the lite dependencies and the `serve` extra were installed."""
    extras = FULL["project"]["optional-dependencies"]
    others = {*FULL["project"]["dependencies"], *extras["accurate"], *extras["recipes"]}
    names = [re.split(r"\W", own)[0] for own in others - {*LITE["project"]["dependencies"]}]
    assert "torch" in names
    hide = f"import sys; sys.modules.update(dict.fromkeys({names}))\n"
    command = [sys.executable, "-c", hide + program, *arguments]
    return subprocess.run(command, input=TEXT, capture_output=True, encoding="utf-8", check=False)


def command(*arguments):
    return without_the_rest("from gecnn.frontends.cli import main; main()", *arguments)


def test_it_is_the_same_package_with_fewer_dependencies():
    assert {*LITE["project"]["dependencies"]} < {*FULL["project"]["dependencies"]}
    extras = [own["project"]["optional-dependencies"]["serve"] for own in (FULL, LITE)]
    assert extras[0] == extras[1]
    assert LITE["tool"]["setuptools"] == FULL["tool"]["setuptools"]


@pytest.mark.parametrize(
    ("arguments", "wanted"),
    [
        (["check"], ["“beautiful”", "mistype/doubled"]),
        (["tag"], ["CorrectForm=beautiful"]),
        (["suggest", "They [did] a big effort."], ["made"]),
    ],
)
def test_it_checks_tags_and_suggests(arguments, wanted):
    done = command(*arguments)
    assert done.stderr == ""
    assert all(text in done.stdout for text in wanted)


def test_it_serves_and_every_reader_and_report_imports():
    done = without_the_rest(
        """
import importlib, pkgutil
import gecnn.documents, gecnn.frontends
from gecnn.frontends.server.service import Service
for package in (gecnn.documents, gecnn.frontends):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)
print(*Service().checks)
"""
    )
    assert "spelling particle" in done.stdout.replace("grammar ", ""), done.stderr


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [(["train"], "pip install ."), (["check", "--model", "accurate"], "pip install '.[accurate]'")],
)
def test_what_it_lacks_is_one_line(arguments, remedy):
    done = command(*arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert done.stderr.endswith(f"{remedy}\n")
