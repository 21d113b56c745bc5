"""The language server's messages. One thread runs the models, so that messages never wait."""

from __future__ import annotations

import asyncio
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

import gecnn
from gecnn.documents.files import MEGABYTE
from gecnn.documents.foreign import ForeignSentence, outside
from gecnn.documents.lines import Lines
from gecnn.documents.prose import Prose, prose_of
from gecnn.documents.retyping import prose_after
from gecnn.errors import GecnnError, InputError
from gecnn.frontends.editor.lifecycle import StrictProtocol, name_of
from gecnn.frontends.editor.paragraphs import Paragraphs
from gecnn.frontends.editor.preferences import SECTION, editor_settings, section_of
from gecnn.frontends.editor.projects import Project, Projects
from gecnn.frontends.editor.reviews import ADD_WORD, FIX_ALL, Review
from gecnn.frontends.editor.syntaxes import syntax_for
from gecnn.frontends.ranges import units
from gecnn.frontends.unchecked import unchecked_note
from gecnn.frontends.wordlists import add_word

T = TypeVar("T")
PAUSE_SECONDS = 0.25
_ACTION_SECONDS = 5
_ANSWER_SECONDS = 5


@dataclass
class _Buffer:
    uri: str
    paragraphs: Paragraphs = field(default_factory=Paragraphs)
    review: Review | None = None
    checking: asyncio.Task[None] | None = None
    complaint: str | None = None
    """Kept, so that each keystroke does not repeat it."""
    told_foreign: bool = False
    settings: asyncio.Task[object] | None = None
    """The editor's answer when it was asked for this document's."""
    last_read: tuple[str, Prose] | None = None

    def read(self, source: str, syntax: str) -> Prose:
        if self.last_read and self.last_read[0] == syntax:
            prose = prose_after(self.last_read[1], source, syntax)
        else:
            prose = prose_of(source, syntax)
        self.last_read = syntax, prose
        return prose


class Server(LanguageServer):
    def __init__(self, projects: Projects) -> None:
        sync = types.TextDocumentSyncKind.Incremental
        super().__init__("gecnn", gecnn.__version__, sync, protocol_cls=StrictProtocol)
        self.was_shut_down = False
        self._projects = projects
        self._initial_settings: object = None
        self._pushed_settings: object = None
        self._buffers: dict[str, _Buffer] = {}
        self._thread = ThreadPoolExecutor(1, "gecnn-models")
        kinds = types.CodeActionOptions([types.CodeActionKind.QuickFix, FIX_ALL])
        handlers: dict[str, Callable[..., Any]] = {
            types.INITIALIZE: self._initialize,
            types.INITIALIZED: self._initialized,
            types.TEXT_DOCUMENT_DID_OPEN: self._opened,
            types.TEXT_DOCUMENT_DID_CHANGE: self._changed,
            types.TEXT_DOCUMENT_DID_CLOSE: self._closed,
            types.TEXT_DOCUMENT_DID_SAVE: self._check_all,
            types.WORKSPACE_DID_CHANGE_CONFIGURATION: self._configured,
            types.SHUTDOWN: self._shut_down,
        }
        # pygls sets attributes on a handler, which a bound method does not allow.
        for method, handler in handlers.items():
            self.feature(method)(partial(handler))
        self.feature(types.TEXT_DOCUMENT_CODE_ACTION, kinds)(partial(self._actions))
        self.command(ADD_WORD)(partial(self._add_word))

    def _initialize(self, params: types.InitializeParams) -> None:
        given = params.initialization_options or None
        self._initial_settings = given if section_of(given) is None else section_of(given)

    def _initialized(self, params: types.InitializedParams) -> None:
        """An editor that is asked for its settings tells of changes only if that is registered."""
        workspace = self.client_capabilities.workspace
        changes = workspace and workspace.did_change_configuration
        if changes and changes.dynamic_registration:
            method = types.WORKSPACE_DID_CHANGE_CONFIGURATION
            registration = types.Registration(SECTION, method, {"section": SECTION})
            self.client_register_capability(types.RegistrationParams([registration]))

    def _configured(self, params: types.DidChangeConfigurationParams) -> None:
        self._pushed_settings = section_of(params.settings)
        for buffer in self._buffers.values():
            buffer.settings = None
        self._check_all()

    def _opened(self, params: types.DidOpenTextDocumentParams) -> None:
        uri = params.text_document.uri
        self._check(self._buffers.setdefault(uri, _Buffer(uri)))

    def _changed(self, params: types.DidChangeTextDocumentParams) -> None:
        if buffer := self._buffers.get(params.text_document.uri):
            self._check(buffer, PAUSE_SECONDS)

    def _closed(self, params: types.DidCloseTextDocumentParams) -> None:
        if (buffer := self._buffers.pop(params.text_document.uri, None)) and buffer.checking:
            buffer.checking.cancel()
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(buffer.uri, []))

    def _check_all(self, params: object = None) -> None:
        """Settings or dictionaries may have changed. If not, every paragraph is remembered."""
        for buffer in self._buffers.values():
            self._check(buffer)

    def _shut_down(self, params: None) -> None:
        self.was_shut_down = True
        for buffer in self._buffers.values():
            if buffer.checking:
                buffer.checking.cancel()

    async def _actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        buffer = self._buffers.get(params.text_document.uri)
        if not buffer or not buffer.checking:
            return []
        await asyncio.wait([buffer.checking], timeout=_ACTION_SECONDS)
        source = self.workspace.get_text_document(buffer.uri).source
        if not buffer.review or buffer.review.source != source:
            return []  # An edit made for an older text would land in the wrong place.
        only = tuple(f"{kind}." for kind in map(name_of, params.context.only or ()))
        actions = buffer.review.actions(params.range)
        return [a for a in actions if not only or f"{name_of(a.kind)}.".startswith(only)]

    async def _add_word(self, uri: str, path: str, word: str) -> None:
        try:
            project = await self._project(uri)
            if not project or Path(path) not in project.word_lists:
                raise InputError(f"{path} is not one of this document's word lists; ask again")
            await self._run(lambda: add_word(Path(path), word))
        except GecnnError as error:
            self._complain(str(error))
        self._check_all()

    def _check(self, buffer: _Buffer, pause: float = 0) -> None:
        if buffer.checking:
            buffer.checking.cancel()
        buffer.checking = asyncio.create_task(self._publish(buffer, pause))

    async def _publish(self, buffer: _Buffer, pause: float) -> None:
        await asyncio.sleep(pause)
        document = self.workspace.get_text_document(buffer.uri)
        syntax = syntax_for(document.language_id, buffer.uri, document.path)
        try:
            buffer.review = await self._review(buffer, document.source, syntax)
            buffer.complaint = None
        except Exception as error:
            cause = str(error) if isinstance(error, GecnnError) else repr(error)
            if cause != buffer.complaint:
                self._complain(f"{document.filename} is not checked: {cause}")
            buffer.review, buffer.complaint = None, cause
        diagnostics = buffer.review.diagnostics if buffer.review else []
        self.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(buffer.uri, diagnostics, document.version)
        )

    async def _review(self, buffer: _Buffer, source: str, syntax: str) -> Review | None:
        project = await self._project(buffer.uri)
        if not project:
            return None
        if units(source, "utf-8") > project.max_size * MEGABYTE:
            raise InputError(f"it is over {project.max_size:g} MB; raise --max-size")
        paragraphs, encoding = buffer.paragraphs, name_of(self.workspace.position_encoding)
        prose = await self._run(lambda: buffer.read(source, syntax))
        batches = await self._run(lambda: paragraphs.start(project.checker, prose.text))
        for batch in batches:  # A newer edit, or another document, gets in between two batches.
            await self._run(partial(paragraphs.check, project.checker, batch))
        note = f"checked {sum(map(len, batches))} of {len(paragraphs)} paragraphs in {buffer.uri}"
        self.window_log_message(types.LogMessageParams(types.MessageType.Log, note))
        foreign = await self._foreign(buffer, prose) if project.lang == "auto" else []
        findings = await self._run(
            lambda: prose.restore(outside(foreign, paragraphs.findings()), paragraphs.usage(prose))
        )
        return await self._run(
            lambda: Review(buffer.uri, source, findings, project.word_lists, encoding)
        )

    async def _foreign(self, buffer: _Buffer, prose: Prose) -> list[ForeignSentence]:
        foreign = await self._run(buffer.paragraphs.foreign)
        if foreign and not buffer.told_foreign:
            buffer.told_foreign = True
            line, _ = Lines(prose.source).locate(prose.source_offset(foreign[0].start))
            note = unchecked_note(Counter(s.language for s in foreign), f"line {line}")
            name = self.workspace.get_text_document(buffer.uri).filename
            self.window_show_message(
                types.ShowMessageParams(types.MessageType.Info, f"gecnn: {name}: {note}")
            )
        return foreign

    async def _project(self, uri: str) -> Project | None:
        path = to_fs_path(uri) if uri.startswith("file:") else None
        root = Path(self.workspace.root_path or ".")
        buffer = self._buffers.get(uri) or _Buffer(uri)
        buffer.settings = buffer.settings or asyncio.create_task(self._ask_settings(uri))
        # A newer edit cancels this check, but needs the same answer.
        asked = await asyncio.shield(buffer.settings)
        layers = [self._initial_settings, self._pushed_settings if asked is None else asked]
        editor = editor_settings(layers, root)
        return await self._run(
            lambda: self._projects.of(Path(path) if path else None, root, editor)
        )

    async def _ask_settings(self, uri: str) -> object:
        """None if the editor has none, or cannot or does not answer."""
        workspace = self.client_capabilities.workspace
        if not (workspace and workspace.configuration):
            return None
        params = types.ConfigurationParams([types.ConfigurationItem(uri, SECTION)])
        try:
            async with asyncio.timeout(_ANSWER_SECONDS):
                answers = await self.workspace_configuration_async(params)
        except (TimeoutError, JsonRpcException):
            return None
        return answers[0] if answers else None

    async def _run(self, work: Callable[[], T]) -> T:
        return await asyncio.wrap_future(self._thread.submit(work))

    def _complain(self, message: str) -> None:
        self.window_show_message(
            types.ShowMessageParams(types.MessageType.Error, f"gecnn: {message}")
        )
