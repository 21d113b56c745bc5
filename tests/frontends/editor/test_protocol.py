import asyncio
import os
import sys
from itertools import count

import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import ClientServerConfig, client_capabilities

pytestmark = pytest.mark.asyncio(loop_scope="module")
SLIP = "It was a beautifull day."
VERSIONS = count(1)


async def start(home, capabilities, *flags, options=None):
    command = [sys.executable, "-m", "gecnn", "lsp", *flags]
    environment = os.environ | {"XDG_CONFIG_HOME": str(home), "HOME": str(home)}
    client = await ClientServerConfig(command, server_env=environment).start()
    # lsprotocol takes a code action that has a command for a bare command.
    converter = client.protocol._converter
    converter.register_structure_hook(
        types.Command | types.CodeAction, lambda raw, _: converter.structure(raw, types.CodeAction)
    )
    client.registered = []

    @client.feature(types.CLIENT_REGISTER_CAPABILITY)
    def register(params):
        client.registered += [registration.method for registration in params.registrations]

    able = client_capabilities(capabilities) if capabilities else types.ClientCapabilities()
    params = types.InitializeParams(able, root_uri=home.as_uri(), initialization_options=options)
    return client, (await client.initialize_session(params)).capabilities


async def stop(client):
    await client.shutdown_session()
    await client.stop()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def session(home):
    client, _ = await start(home, "visual-studio-code", "--stdio")
    yield client
    await stop(client)


@pytest_asyncio.fixture(loop_scope="module")
async def editor(session):
    editor = Editor(session)
    session.messages.clear()
    yield editor
    await editor.close()


class Editor:
    """One document in a real client."""

    def __init__(self, client):
        self.client, self.uri = client, None

    async def open(self, path, text, language="plaintext"):
        self.uri = path if isinstance(path, str) else path.as_uri()
        item = types.TextDocumentItem(self.uri, language, next(VERSIONS), text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return await self.published()

    def type(self, text):
        document = types.VersionedTextDocumentIdentifier(next(VERSIONS), self.uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def replace(self, *changes):
        """Each is a line, two characters in it, and the text to go between them."""
        document = types.VersionedTextDocumentIdentifier(next(VERSIONS), self.uri)
        parts = [
            types.TextDocumentContentChangePartial(
                types.Range(types.Position(line, start), types.Position(line, end)), text
            )
            for line, start, end, text in changes
        ]
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, parts))

    async def save(self):
        document = types.TextDocumentIdentifier(self.uri)
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(document))
        return await self.published()

    async def configure(self, pushed=None):
        params = types.DidChangeConfigurationParams(pushed)
        self.client.workspace_did_change_configuration(params)
        return await self.published()

    async def close(self):
        document = types.TextDocumentIdentifier(self.uri)
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(document))
        assert await self.published() == []

    async def published(self):
        async with asyncio.timeout(120):
            params = await self.client.wait_for_notification("textDocument/publishDiagnostics")
        return [place(diagnostic.range) for diagnostic in params.diagnostics]

    async def actions(self, line, character, only=None):
        at = types.Position(line, character)
        params = types.CodeActionParams(
            types.TextDocumentIdentifier(self.uri),
            types.Range(at, at),
            types.CodeActionContext([], only),
        )
        return await self.client.text_document_code_action_async(params)

    async def run(self, command):
        params = types.ExecuteCommandParams(command.command, command.arguments)
        published = asyncio.ensure_future(self.published())
        await self.client.workspace_execute_command_async(params)
        return await published

    def edits(self, action):
        return [(*place(edit.range), edit.new_text) for edit in action.edit.changes[self.uri]]


def place(span):
    return span.start.line, span.start.character, span.end.character


async def test_diagnostics_and_fixes_in_markdown(editor, tmp_path):
    text = "```\nbecuase\n```\r\n\f\n😀 It was a **beautifull** day.\n\n彼は私弟です。\n"
    assert await editor.open(tmp_path / "a b.md", text) == [(4, 14, 24), (6, 2, 3)]
    best = (await editor.actions(4, 16))[0]
    assert (best.title, best.is_preferred) == ("Change to “beautiful”", True)
    assert editor.edits(best) == [(4, 14, 24, "beautiful")]
    assert editor.edits((await editor.actions(6, 3))[0]) == [(6, 2, 3, "私の")]
    assert not await editor.actions(1, 2, ["quickfix"])
    (everything,) = await editor.actions(4, 16, ["source.fixAll"])
    assert editor.edits(everything)[0] == (4, 14, 24, "beautiful")


async def test_an_unsaved_buffer_has_the_syntax_of_its_language(editor):
    text = r"\label{becuase} " + SLIP
    assert await editor.open("untitled:Untitled-1", text, "latex") == [(0, 25, 35)]


async def test_only_changed_paragraphs_are_checked_again(editor, tmp_path):
    await editor.open(tmp_path / "a.txt", f"Hello there.\n\n{SLIP}\n\nGood night.")
    assert editor.client.log_messages[-1].message.startswith("checked 3 of 3 paragraphs")
    editor.type(f"Hello there.\nI left becuase it rained.\n\n{SLIP}\n\nGood night.")
    assert await editor.published() == [(1, 7, 14), (3, 9, 19)]
    assert editor.client.log_messages[-1].message.startswith("checked 1 of 3 paragraphs")


async def test_changes_to_part_of_a_text_land_where_the_editor_means(editor, tmp_path):
    text = f"One\fpage\u2028here.\r\n\r😀 I left as it rained.\n\n{SLIP}"
    await editor.open(tmp_path / "a b.md", text)
    editor.replace((2, 10, 12, "because"), (2, 13, 15, "ua"))
    assert await editor.published() == [(2, 10, 17), (4, 9, 19)]
    editor.replace((4, 18, 19, ""), (4, 99, 99, "\n"), (9, 0, 0, SLIP))
    assert await editor.published() == [(2, 10, 17), (5, 9, 19)]


async def test_a_fix_asked_for_right_after_an_edit_fits_the_new_text(editor, tmp_path):
    await editor.open(tmp_path / "a.txt", SLIP)
    editor.type(f"Oh. {SLIP}")
    assert editor.edits((await editor.actions(0, 15))[0]) == [(0, 13, 23, "beautiful")]


async def test_a_word_goes_into_the_projects_list_as_it_is_saved(editor, tmp_path):
    (tmp_path / "gecnn.toml").write_text('dictionary = ["rows.csv", "words.txt"]')
    (tmp_path / "rows.csv").write_text("gizmo,0,0,0,NN,gizmo,NN,CORR,*\n")
    (tmp_path / "words.txt").write_bytes(b"\xef\xbb\xbfone\r\ntwo")
    await editor.open(tmp_path / "a.txt", SLIP)
    own, personal = (action for action in await editor.actions(0, 9) if action.command)
    assert own.title == "Add “beautifull” to words.txt"
    assert personal.title == "Add “beautifull” to your dictionary"
    assert await editor.run(own.command) == []
    assert (tmp_path / "words.txt").read_bytes() == b"\xef\xbb\xbfone\r\ntwo\r\nbeautifull\r\n"


async def test_a_word_goes_into_the_personal_list(editor, tmp_path, home):
    await editor.open(tmp_path / "a.txt", "The chair is very confortable.")
    (add,) = (action.command for action in await editor.actions(0, 20) if action.command)
    other = [editor.uri, str(tmp_path / "other.txt"), "confortable"]
    assert await editor.run(types.Command("", add.command, arguments=other)) == [(0, 18, 29)]
    assert not (tmp_path / "other.txt").exists()
    assert await editor.run(add) == []
    assert next(home.rglob("dictionary.txt")).read_text() == "confortable\n"


async def test_settings_are_followed_as_they_change(editor, tmp_path):
    settings = tmp_path / "gecnn.toml"
    assert await editor.open(tmp_path / "a.txt", "I like the colour.") == []
    settings.write_text('lang = "en-US"')
    assert await editor.save() == [(0, 11, 17)]
    settings.write_text('lang = "en-US"\nexclude = ["a.*"]')
    assert await editor.save() == []
    settings.write_text('lang = "de"')
    assert await editor.save() == await editor.save() == []
    (complaint,) = editor.client.messages
    assert "no language 'de'" in complaint.message


async def test_utf8_positions_are_negotiated_and_flags_count(tmp_path):
    client, offered = await start(tmp_path, "neovim@v0.11.0", "--max-size", "0.001")
    try:
        editor = Editor(client)
        assert offered.position_encoding == "utf-8"
        assert await editor.open(tmp_path / "a.txt", f"😀é {SLIP}") == [(0, 16, 26)]
        editor.type(SLIP * 50)
        assert await editor.published() == []
        assert "raise --max-size" in client.messages[0].message
    finally:
        await stop(client)
    assert client._server.returncode == 0


async def test_a_japanese_word_goes_into_the_dictionary(editor, tmp_path):
    (tmp_path / "gecnn.toml").write_text('dictionary = ["words.txt"]')
    (tmp_path / "words.txt").touch()
    assert await editor.open(tmp_path / "a.txt", "コミニュケーションが大切です。") == [(0, 0, 9)]
    own, _ = (action.command for action in await editor.actions(0, 2) if action.command)
    assert await editor.run(own) == []
    assert (tmp_path / "words.txt").read_text() == "コミニュケーション\n"


async def test_the_editor_is_asked_for_each_documents_settings(editor, tmp_path):
    def answer(settings):
        editor.client.set_configuration(settings, section="gecnn", scope_uri=editor.uri)
        return editor.configure()

    (tmp_path / "gecnn.toml").write_text('lang = "en-GB"')
    assert await editor.open(tmp_path / "a.txt", "I like the colour.") == []
    assert editor.client.registered == ["workspace/didChangeConfiguration"]
    assert await answer({"lang": "en-US", "checks": [], "minConfidence": None}) == [(0, 11, 17)]
    assert await answer({"lang": "en-US", "exclude": ["a.txt"]}) == []
    assert not editor.client.messages
    assert await answer({"minConfidence": "high"}) == []
    (complaint,) = editor.client.messages
    assert "the editor's settings: min-confidence must be a number" in complaint.message


async def test_another_language_is_left_alone_and_said_once(editor, tmp_path):
    (tmp_path / "gecnn.toml").write_text('dictionary = ["banned.csv"]')
    (tmp_path / "banned.csv").write_text("kontakt,0,0,0,NN,contact,NN,INCO,contact")
    text = f"{SLIP}\n\nKontakt\n\nWir melden uns morgen bei Ihnen."
    assert await editor.open(tmp_path / "a.txt", text) == await editor.save() == [(0, 9, 19)]
    (note,) = editor.client.messages
    assert "2 sentences in German are not checked, the first in line 3" in note.message


async def test_settings_given_at_the_start_or_sent_and_no_request_after_shutdown(tmp_path):
    (tmp_path / "words.txt").write_text("colour")
    client, _ = await start(tmp_path, None, options={"lang": "en-US"})
    try:
        editor = Editor(client)
        assert await editor.open(tmp_path / "a.txt", "I like the colour.") == [(0, 11, 17)]
        assert await editor.configure({"gecnn": {"dictionary": ["words.txt"]}}) == []
        assert await editor.configure({"other": {"key": 1}}) == [(0, 11, 17)]
        await client.shutdown_async(None)
        with pytest.raises(JsonRpcException) as refusal:
            await asyncio.wait_for(editor.actions(0, 12), 120)
        assert refusal.value.code == types.ErrorCodes.InvalidRequest
    finally:
        client.exit(None)
        await client._server.wait()
        await client.stop()
    assert client._server.returncode == 0


async def test_the_project_and_the_editor_both_switch_rules_off(editor, tmp_path):
    (tmp_path / "gecnn.toml").write_text('ignore = ["spelling/typo"]')
    assert await editor.open(tmp_path / "a.txt", f"{SLIP}\nWe didnt go.") == [(1, 3, 8)]
    settings = {"ignore": ["spelling/apostrophe"]}
    editor.client.set_configuration(settings, section="gecnn", scope_uri=editor.uri)
    assert await editor.configure() == []
    assert not editor.client.messages


async def test_a_term_is_reported_once_in_the_whole_document(editor, tmp_path):
    line = "Please open the windoqw of the kitchen."
    assert await editor.open(tmp_path / "a.md", f"{line}\n\nIt rains.\n\n{line}") == [(0, 16, 23)]
    assert not await editor.actions(0, 0, ["source.fixAll"])
    editor.type(f"It rains.\n\n{line}")
    assert await editor.published() == [(2, 16, 23)]
    assert await editor.actions(0, 0, ["source.fixAll"])
