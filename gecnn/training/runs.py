"""A training run: its config, its corpora, and the model folder that it leaves behind."""

from __future__ import annotations

import json
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from gecnn.corpora import Record, Source, load_corpus, records
from gecnn.documents.sentences import sentence_spans
from gecnn.errors import OptionError
from gecnn.pipeline.storage import CONFIG, Checkpoint, checksum, open_model, open_task, write_config
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.ngram import NgramModel
from gecnn.training.cards import CARD, render_card
from gecnn.training.distillation import distilled
from gecnn.training.loop import Schedule
from gecnn.training.splits import fold_of, held_out

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Config = dict[str, Any]
_Config = TypeVar("_Config", bound="DataclassInstance")
MODEL = "model"
_SETTINGS = "run.json"
_FREE_KEYS = (
    "trainer",
    "run_dir",
    "out",
    "share",
    "checkpoint",
    "against",
    "calibration",
    "evaluation",
)


def sources(listed: dict[str, Config | None] | None) -> list[Source]:
    try:
        return [Source(**source) for source in (listed or {}).values() if source]
    except TypeError as error:
        raise OptionError(f"a corpus in the config has wrong keys: {error}") from None


def fold_folder(run_dir: Path, fold: int) -> Path:
    return run_dir / f"fold-{fold}"


def lines(source: Source) -> list[str]:
    texts: list[str] = load_corpus(source).data.column("text").to_pylist()
    if source.paragraphs:
        return [text[start:end] for text in texts for start, end in sentence_spans(text)]
    return texts


def _letters(sentence: str) -> str:
    """Copies of a sentence differ in their spaces, marks and the width of their characters."""
    return re.sub(r"\W+", "", unicodedata.normalize("NFKC", sentence)).lower()


@dataclass
class Run:
    config: Config
    command: str
    """How to make this model again, without this machine's paths."""
    fold: int | None = None
    """In cross-validation, the fold that it leaves out."""
    inherited: dict[str, Any] = field(default_factory=dict)
    """The provenance of the parts that it stands on."""

    def __post_init__(self) -> None:
        if not self.config["run_dir"]:
            raise OptionError("name the run's folder: run_dir=RUN")
        self.folder = Path(str(self.config["run_dir"]))
        if self.fold is not None:
            self.folder = fold_folder(self.folder, self.fold)
        self.task: Config = self.config["task"]
        self.seed: int = self.config["seed"]
        self.schedule = Schedule(**self.config["trainer"])

    def open(self) -> None:
        """Make the folder, or see that the run in it is this one."""
        settings = {k: v for k, v in self.config.items() if k not in _FREE_KEYS}
        files = (Path(source.path) for source in self.sources("train"))
        settings["the contents of its corpora"] = [checksum(f) for f in files if f.is_file()]
        path = self.folder / _SETTINGS
        if path.exists() and any(self.folder.glob("*.pt")):
            earlier = json.loads(path.read_bytes())
            if changed := [key for key, value in earlier.items() if settings.get(key) != value]:
                raise OptionError(
                    f"{self.folder} holds a run with other settings for {', '.join(changed)}; "
                    "choose another run_dir, or restore them to resume it"
                )
        self.folder.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(settings, indent=2), "utf-8")

    def sources(self, part: str) -> list[Source]:
        return sources(self.config["data"].get(part))

    def training_lines(self) -> Iterator[str]:
        for source in self.sources("train"):
            yield from self.lines(source) * source.repeat

    def lines(self, source: Source) -> list[str]:
        """Without the corrected sentences of the pairs in `data.withheld`: a head that learns
        from those pairs would otherwise meet an encoder that knows their answers."""
        withheld = self._withheld
        return [line for line in lines(source) if not withheld or _letters(line) not in withheld]

    @cached_property
    def _withheld(self) -> set[str]:
        pairs = (row for source in self.sources("withheld") for row in self.sentences(source))
        return {_letters(row.corrected()) for row in pairs}

    def sentences(self, source: Source) -> list[Record]:
        """Records as checking would part them, without the fold that this run must not see."""
        rows = records(load_corpus(source))
        seen = (
            r for r in rows if self.fold is None or fold_of(r, self.config["folds"]) != self.fold
        )
        parted = [sentence for row in seen for sentence in row.sentences()]
        return distilled(parted, source.teacher, self.task["name"]) if source.teacher else parted

    def calibration_records(self) -> list[Record]:
        listed = sources(self.config["calibration"]["corpora"])
        return [
            row
            for source in listed
            for row in self.sentences(source)
            if row.meant == row.tokens and (not source.held_out or held_out(row.text))
        ]

    def scorer(self, kind: type[_Config]) -> _Config:
        """The keys of `scorer` that a check's head has."""
        return kind(**{key.name: self.config["scorer"][key.name] for key in fields(kind)})

    def start(self) -> Checkpoint:
        """The model that `init` names."""
        if re.search(r" '?scorer[.=]", self.command):
            raise OptionError(
                "init keeps its model's scorer; leave init or the scorer override out"
            )
        checkpoint = open_task(str(self.config["init"]), self.task["name"])
        self.inherited |= checkpoint.config.get("provenance", {})
        return checkpoint

    def part(self, key: str, lang: str) -> Checkpoint:
        """The checkpoint that holds what `parts.<key>` names. This run's card credits it."""
        return self.holder(f"{key}-{lang}", f"parts.{key}", str(self.config["parts"][key]))

    def holder(self, name: str, option: str, model: str) -> Checkpoint:
        """The checkpoint of `model` that holds what the recipe `name` made."""
        for checkpoint in open_model(model):
            stages = checkpoint.config.get("provenance", {})
            if name in stages:
                self.inherited |= {k: v for k, v in stages.items() if k.split()[0] == name}
                return checkpoint
        raise OptionError(f"{option}={model} has no {name}; name a folder that gecnn export wrote")

    def encoder(self, lang: str) -> Encoder:
        checkpoint = self.part("encoder", lang)
        with checkpoint.reading():
            return Encoder.load(checkpoint)

    def ngram(self, lang: str) -> NgramModel:
        path = Path(str(self.config["parts"]["ngram"]))
        try:
            return NgramModel(path) if path.is_file() else NgramModel.load(self.part("ngram", lang))
        except OSError:
            raise OptionError(f"{path} is no KenLM model; name an ARPA or a binary one") from None

    def finish(self, files: Path, entries: Config, figures: dict[str, float]) -> None:
        """Make the run's model of the `files` that its recipe wrote."""
        name = self.task["name"]
        credited = [
            *self.sources("train"),
            *self.sources("unseen"),
            *sources(self.task.get("credits")),
        ]
        own = {
            "command": self.command,
            "data": [[s.name, s.licence or "not stated", s.url] for s in credited],
            "tuned_on": [s.name for s in sources(self.config["calibration"]["corpora"])],
            "scores": {key: round(value, 4) for key, value in figures.items()},
        }
        earlier = {
            f"{k} (before adapting)" if k.split()[0] == name else k: v
            for k, v in self.inherited.items()
        }
        provenance = {name: own, **earlier}
        (files / CARD).write_text(render_card(name, provenance), "utf-8")
        write_config(files, {"task": name, **entries, "provenance": provenance})
        shutil.rmtree(self.folder / MODEL, ignore_errors=True)
        files.rename(self.folder / MODEL)


def export(run_dir: Path, out: Path) -> None:
    """Copy a finished run's model. `out` must be new, empty, or an earlier export."""
    if not (run_dir / MODEL / CONFIG).is_file():
        state = (
            "has not finished; run gecnn train again" if (run_dir / _SETTINGS).exists() else None
        )
        raise OptionError(f"the run in {run_dir} {state}" if state else f"{run_dir} holds no run")
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        if not (out / CONFIG).is_file():
            raise OptionError(f"{out} exists and is no export; name a new folder")
        Checkpoint(out)
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out) as staging:
        copies = [Path(shutil.copy(file, staging)) for file in (run_dir / MODEL).iterdir()]
        for copy in copies:
            copy.replace(out / copy.name)
