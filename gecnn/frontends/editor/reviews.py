"""Findings as diagnostics and code actions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from lsprotocol import types

from gecnn.documents.lines import Lines
from gecnn.findings import Finding
from gecnn.frontends.ranges import units, widened
from gecnn.frontends.wordlists import personal_list, unknown_word

ADD_WORD = "gecnn.addToDictionary"
FIX_ALL = "source.fixAll.gecnn"


class Review:
    """The findings of one version of a document."""

    def __init__(
        self,
        uri: str,
        source: str,
        findings: Sequence[Finding] = (),
        word_lists: Sequence[Path] = (),
        encoding: str = "utf-16",
    ) -> None:
        self.source, self._uri, self._word_lists = source, uri, word_lists
        self._findings = widened(findings, source)
        offsets = sorted({at for f in (*findings, *self._findings) for at in (f.start, f.end)})
        self._positions = dict(_positions(source, offsets, encoding))
        # Before widening, since the edits of one action must not overlap.
        self._safe_edits = [self._edit(f, f.suggestions[0].text) for f in findings if f.safe]
        self.diagnostics = list(map(self._diagnostic, self._findings))

    def actions(self, place: types.Range) -> Iterator[types.CodeAction]:
        """Those of the findings that touch a place, then the one for the whole document."""
        for finding, diagnostic in zip(self._findings, self.diagnostics, strict=True):
            if diagnostic.range.start <= place.end and place.start <= diagnostic.range.end:
                yield from self._quick_fixes(finding, diagnostic)
        if self._safe_edits:
            edit = types.WorkspaceEdit({self._uri: self._safe_edits})
            yield types.CodeAction(
                f"Apply all safe fixes ({len(self._safe_edits)})", FIX_ALL, edit=edit
            )

    def _quick_fixes(
        self, finding: Finding, diagnostic: types.Diagnostic
    ) -> Iterator[types.CodeAction]:
        kind = types.CodeActionKind.QuickFix
        for rank, suggestion in enumerate(finding.suggestions):
            meant = suggestion.text
            title = f"Change to “{meant}”" if meant else f"Remove “{finding.text}”"
            edit = types.WorkspaceEdit({self._uri: [self._edit(finding, meant)]})
            yield types.CodeAction(
                " ".join(title.split()), kind, [diagnostic], is_preferred=rank == 0, edit=edit
            )
        if word := unknown_word(finding, self.source):
            for path in self._word_lists:
                name = "your dictionary" if path == personal_list() else path.name
                title = f"Add “{word}” to {name}"
                command = types.Command(title, ADD_WORD, arguments=[self._uri, str(path), word])
                yield types.CodeAction(title, kind, [diagnostic], command=command)

    def _diagnostic(self, finding: Finding) -> types.Diagnostic:
        severity = types.DiagnosticSeverity
        return types.Diagnostic(
            self._range(finding),
            finding.message,
            severity=severity.Warning if finding.safe else severity.Information,
            code=f"{finding.check}/{finding.rule}",
            source="gecnn",
        )

    def _edit(self, finding: Finding, text: str) -> types.TextEdit:
        return types.TextEdit(self._range(finding), text)

    def _range(self, finding: Finding) -> types.Range:
        return types.Range(self._positions[finding.start], self._positions[finding.end])


def _positions(
    source: str, offsets: Sequence[int], encoding: str
) -> Iterator[tuple[int, types.Position]]:
    """For rising offsets. pygls would also end a line at a form feed, which editors do not."""
    lines = Lines(source if offsets else "")
    done = character = 0
    for offset in offsets:
        line, column = lines.locate(offset)
        if offset - column >= done:
            done, character = offset - column + 1, 0
        character += units(source[done:offset], encoding)
        done = offset
        yield offset, types.Position(line - 1, character)
