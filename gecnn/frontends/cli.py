"""The `gecnn` command. Heavy imports wait inside commands, so help and usage errors are quick."""

from __future__ import annotations

import atexit
import gc
import io
import os
import pkgutil
import sys

import click

import gecnn
from gecnn.errors import GecnnError, require_full_install
from gecnn.frontends import commands as modules
from gecnn.frontends.terminal import complain

_HYDRA_COMMANDS = {
    "train": "Train a model, or resume its run.\n\n"
    "Example: gecnn train task=spelling data=pairs data.path=FILE init=fast run_dir=RUN",
    "evaluate": "Score a model on a corpus.\n\n"
    "Example: gecnn evaluate task=spelling checkpoint=fast data=pairs data.path=FILE",
    "export": "Write a finished run's model to a folder.\n\n"
    "Example: gecnn export run_dir=RUN out=DIR",
}


@click.group(context_settings={"help_option_names": ["-h", "--help"]}, no_args_is_help=False)
@click.version_option(gecnn.__version__, prog_name="gecnn")
def commands() -> None:
    """Proofread on your own machine, and train your own proofreader."""


def _hydra_command(name: str, summary: str) -> click.Command:
    @click.command(name, help=summary, context_settings={"ignore_unknown_options": True})
    @click.argument("overrides", nargs=-1, type=click.UNPROCESSED)
    def command(overrides: tuple[str, ...]) -> None:
        require_full_install(f"gecnn {name}")
        from gecnn.training.launch import launch

        launch(name, overrides)

    return command


for _name in (module.name for module in pkgutil.iter_modules(modules.__path__)):
    commands.add_command(pkgutil.resolve_name(f"{modules.__name__}.{_name}:{_name}"))
for _item in _HYDRA_COMMANDS.items():
    commands.add_command(_hydra_command(*_item))


def main() -> None:
    # Loading makes many lasting objects, which the collector would keep rereading.
    gc.set_threshold(200_000, 20, 50)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    status = 2
    try:
        with commands.make_context("gecnn", sys.argv[1:]) as context:
            status = commands.invoke(context) or 0
        sys.stdout.flush()
    except click.exceptions.Exit as done:
        status = done.exit_code
    except click.ClickException as error:
        complain(f"{error.format_message().rstrip('.')}; see gecnn --help")
    except BrokenPipeError:
        # The reader has gone; without this, Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        status = 130
    except (GecnnError, OSError) as error:
        complain(error)
    except Exception as error:
        if os.environ.get("GECNN_DEBUG"):
            raise
        complain(f"{type(error).__name__}: {error}; set GECNN_DEBUG=1 for the traceback")
    sys.exit(status)
