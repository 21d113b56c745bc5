"""The recipe of the spelling check: a new head, or a trained one adapted to a user's errors."""

from __future__ import annotations

from pathlib import Path

from gecnn.corpora.pairs import ISOLATED
from gecnn.english.lexicon import Lexicon
from gecnn.english.spelling.check import SpellingCheck
from gecnn.english.spelling.edits import Habit
from gecnn.english.spelling.head import Design, SpellingHead
from gecnn.english.spelling.model import Parts, SpellingModel
from gecnn.english.tokens import tokenize
from gecnn.errors import CorpusError
from gecnn.scorers.heads import with_habits
from gecnn.training.calibrating import calibrate, chosen_calibration
from gecnn.training.english.examples import Example, from_edits, from_treebank
from gecnn.training.english.lessons import Lessons, Material
from gecnn.training.english.mining import find_habits
from gecnn.training.heads import finish_check, fit_head
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import held_out, hold_back

_LAMBDAS = (0.2, 0.3, 0.45, 0.65, 1.0)


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    tuning = run.calibration_records()
    start = SpellingCheck.load(run.start()) if run.config["init"] else None
    parts = (
        start.model.parts
        if start
        else Parts(run.encoder("en"), run.ngram("en"), Lexicon.load(run.part("lexicon", "en")))
    )
    material, dev = (_material(run, part, parts.lexicon) for part in ("train", "dev"))
    if not (material.text or material.tagged):
        raise CorpusError("the training data holds no sentences; add plain text or sentence pairs")
    for name in ("text", "tagged", "written"):
        setattr(dev, name, getattr(dev, name) or hold_back(getattr(material, name)))

    habits: list[Habit] = []
    if start:
        found = find_habits(Material(written=material.written).confusions())
        habits = list(dict.fromkeys([*start.model.tables.habits, *found]))
    design = start.model.design if start else run.design(Design)
    if design.mode == "tags" and not material.tagged:
        raise CorpusError("scorer.mode=tags needs a treebank, such as data=conllu")
    if design.mode in ("spelling", "pipeline") and not material.text:
        raise CorpusError(f"scorer.mode={design.mode} needs plain text or sentence pairs")
    if start and run.task["adapt"] == "habits" and not material.written:
        raise CorpusError("init learns habits from sentences with errors; or set task.adapt=all")
    if start:
        head = run.unfreeze(with_habits(start.model.head, len(habits)))
    else:
        head = SpellingHead(design, parts.encoder.width, parts.encoder.hidden, len(habits))
    earlier = start.model.tables.confusions if start else {}
    lessons = Lessons(head, parts, material, dev, earlier, habits, run.task, run.seed)
    figures = fit_head(run, lessons, "sentence")

    model = SpellingModel(parts, lessons.tables, head)
    check = SpellingCheck(
        model, chosen_calibration(run.config, start.calibration if start else None)
    )

    def f1_with(weight: float) -> float:
        head.ngram_weight.data.fill_(weight)
        return calibrate(check, tuning, run.task["kinds"])["f1"]

    if design.mode == "tags":
        tuning = []
    if tuning:
        # The paper chooses λ, the weight of the n-gram costs, on development data; ours is learned.
        if design.kind == "paper":
            head.ngram_weight.data.fill_(max(_LAMBDAS, key=f1_with))
        figures["n-gram weight"] = head.ngram_weight.item()
    return finish_check(run, check, tuning, model.save(out), figures)


def _material(run: Run, part: str, lexicon: Lexicon) -> Material:
    material = Material()
    for source in run.sources(part):
        if source.is_plain:
            kept = filter(held_out, lines(source)) if run.task["held_out_only"] else lines(source)
            material.text += [Example(tokenize(line)) for line in kept] * source.repeat
            continue
        for record in run.sentences(source) * source.repeat:
            if record.tags:
                material.tagged.append(from_treebank(record, lexicon))
            elif record.edits and record.edits[0].kind == ISOLATED:
                material.misspellings.append((record.corrected().lower(), record.text.lower()))
            else:
                if record.edits:
                    material.written.append(from_edits(record, run.task["kinds"], lexicon))
                if tokens := tokenize(record.corrected()):
                    material.text.append(Example(tokens))
    return material
