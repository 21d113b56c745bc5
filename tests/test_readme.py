import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

README = (Path(__file__).parents[1] / "README.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", README)


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block.split()[1])
def test_a_command_prints_what_the_readme_shows(block):
    command, _, shown = block.removeprefix("$ ").partition("\n")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, shell=True, env=os.environ | {"PATH": path}, capture_output=True, check=False
    )
    assert done.stdout.decode() == shown


def test_the_python_example_corrects_its_sentence(capsys):
    (block,) = blocks("python")
    exec(block, {})
    assert capsys.readouterr().out == "childs → children\ngoed → went\n"
