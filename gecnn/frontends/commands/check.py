"""`gecnn check`"""

from __future__ import annotations

import pkgutil
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import click

import gecnn
from gecnn.documents.encodings import LAST_RESORT, EncodingError, codec_name
from gecnn.documents.files import STANDARD_INPUT
from gecnn.errors import InputError
from gecnn.frontends import adopting, fixing, flags
from gecnn.frontends.memory import tune_allocator
from gecnn.frontends.proofreading import Progress, proofread, readable_parts
from gecnn.frontends.selection import Selection
from gecnn.frontends.settings import LOAD_ARGUMENTS
from gecnn.frontends.sources import File, Result
from gecnn.frontends.terminal import complain

_REPORTS = {
    "text": "reports:text_report",
    "json": "reports:json_report",
    "jsonl": "reports:jsonl_report",
    "m2": "formats.m2:m2_report",
    "sarif": "formats.sarif:sarif_report",
    "html": "formats.handout:html_report",
}


@click.command()
@flags.lang_option
@flags.checks_option
@flags.ignore_option
@flags.model_option
@click.option("--format", "form", type=click.Choice(list(_REPORTS)), default="text")
@flags.min_confidence_option
@flags.dictionary_option
@flags.rules_option
@click.option("--fix", is_flag=True, help="Apply the safe fixes, and report the rest.")
@click.option("--diff", is_flag=True, help="Print what --fix would change.")
@click.option("--unsafe-fixes/--no-unsafe-fixes", help="Apply sure grammar and word choices too.")
@click.option(
    "--add-terms",
    type=Path,
    metavar="FILE",
    help="Write the unknown words that recur into this word list.",
)
@flags.syntax_option
@flags.encoding_option
@flags.tokenized_option
@click.option("--column", metavar="NAME", help="Check this column of JSON Lines or Parquet files.")
@click.option("--include", multiple=True, metavar="PATTERN", help="In folders, take these too.")
@click.option("--exclude", multiple=True, metavar="PATTERN", help="In folders, pass over these.")
@click.option("--force-exclude", is_flag=True, help="Pass over excluded files even if named.")
@click.option("--config", type=Path, metavar="FILE", help="In place of the nearest gecnn.toml.")
@flags.max_size_option
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Local processes. By default, much text gets one for each core.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Check on this Dask cluster.")
@click.argument("paths", nargs=-1, metavar="[PATH ... | -]")
def check(paths: tuple[str, ...], form: str, fix: bool, diff: bool, **options: Any) -> int:
    """Proofread files, folders or standard input.

    Exits 0 with no findings, 1 with findings and 2 on an error.
    """
    paths = tuple(dict.fromkeys(paths)) or (STANDARD_INPUT,)
    piped, jobs = fix and STANDARD_INPUT in paths, options["jobs"] or 1
    for clash, remedy in (
        (fix and diff, "--fix and --diff exclude each other; choose one"),
        (
            options["add_terms"] and (fix or diff or form != "text"),
            "--add-terms checks nothing; leave --fix, --diff and --format out",
        ),
        (diff and form != "text", "--diff prints a diff; leave --format out"),
        (piped and len(paths) > 1, "--fix writes standard input to standard output; give - alone"),
        (options["column"] and (fix or diff), "a table cannot be fixed; use --format jsonl"),
        (options["column"] and options["syntax"] == "docx", "a column holds no Word documents"),
        (options["tokenized"] and options["syntax"], "--tokenized text has no --syntax"),
        (options["scheduler"] and jobs > 1, "choose one of --jobs and --scheduler"),
    ):
        if clash:
            raise click.UsageError(remedy)
    codec_name(options["encoding"] or "utf-8")
    tune_allocator()

    with closing(_Run(paths, options, fixes=fix or diff)) as run:
        if options["add_terms"]:
            run.add_terms(options["add_terms"])
            return run.status
        results = fixing.fixed(run.results(), run.tell) if fix else run.results()
        if diff:
            fixing.print_diffs(results, run.progress.clear)
        else:
            report = pkgutil.resolve_name(f"gecnn.frontends.{_REPORTS[form]}")
            for text in report(results, run.told) if form == "sarif" else report(results):
                run.progress.clear()
                click.echo(text, nl=False, err=piped)
    return run.status


class _Run:
    def __init__(self, paths: tuple[str, ...], options: dict[str, Any], fixes: bool) -> None:
        self.status, self.progress, self._options = 0, Progress([]), options
        self.told: list[InputError | str] = []
        self._fixes = fixes
        selection = Selection(
            self.tell,
            **{name: options[name] for name in ("config", "include", "exclude", "force_exclude")},
            tables=options["column"] is not None,
        )
        given = flags.given(**{name: options[name] for name in LOAD_ARGUMENTS})
        self._arguments = {
            File(
                path,
                options["syntax"],
                options["encoding"] or settings.encoding,
                options["max_size"] or settings.max_size,
                options["column"],
                options["tokenized"],
                named,
                forced=named and bool(options["encoding"]),
            ): settings.load_arguments(**given)
            for path, settings, named in selection.files(paths)
        }
        if notice := selection.notice():
            self.tell(notice)
        if not self._arguments and not options["force_exclude"]:
            self.tell(f"no file to check in {', '.join(paths)}; --include takes other kinds")
        self.progress = Progress(list(self._arguments))

    def results(self) -> Iterator[Result]:
        from gecnn.frontends.workers import check_sentences

        workers = {name: self._options[name] for name in ("jobs", "scheduler")}
        alike = groupby(self._arguments, lambda file: (self._arguments[file], file.encoding))
        for (arguments, encoding), files in alike:
            LAST_RESORT.set(encoding)
            check_all = partial(check_sentences, arguments=arguments, **workers)
            detect = arguments.get("lang", "auto") == "auto"
            try:
                for result in proofread(
                    files, check_all, self.tell, self.progress, detect_languages=detect
                ):
                    self.status = max(self.status, int(bool(result.findings)))
                    self._explain(result)
                    yield result
            except EncodingError as error:
                raise InputError(f"{error}, or name its --encoding") from None

    def add_terms(self, path: Path) -> None:
        adopting.require_word_list(path)
        files = [file for file in self._arguments if Path(file.path).resolve() != path.resolve()]
        terms = adopting.recurring(adopting.count_words(readable_parts(files, self.tell)))
        if self.status:  # A list from some of the files would look whole.
            return
        checker = gecnn.load(**next(iter(self._arguments.values()), {}))
        if path.is_file():
            terms = checker.with_options(dictionary=path).unknown_words(terms)
        self.tell(adopting.add_terms(path, checker.unknown_words(terms)))

    def _explain(self, result: Result) -> None:
        """Why `--fix` or `--diff` will change nothing in a file that has findings."""
        file = result.part.file
        is_unknown = file.kind == "unknown" and not (file.syntax or result.part.unit)
        if self._fixes and is_unknown and result.findings:
            self.tell(f"{file.path} is of an unknown kind; to fix it as prose, give --syntax text")

    def tell(self, news: InputError | str) -> None:
        self.progress.clear()
        complain(news)
        self.told.append(news)
        self.status = 2 if isinstance(news, InputError) else self.status

    def close(self) -> None:
        LAST_RESORT.set(None)
        self.progress.close()
