from base64 import b64decode, b64encode
from pathlib import Path

import pytest

from gecnn.documents.docx import WordDocument

SLIP = "It was a beautifull day."
GERMAN = "Wir melden uns morgen bei Ihnen."


def post(http, name, content, **options):
    body = {"name": name, "content": b64encode(content).decode(), **options}
    return http.post("/api/fix", json=body)


def paragraphs(content):
    return [prose.source for prose in WordDocument(content, "a.docx").paragraphs()]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_text_file_comes_back_as_the_command_line_fixes_it(http, gecnn_cli, encoding):
    text = f"`becuase`\r\n\r\n{SLIP}\r\n\r\nI did a mistake.\r\n\r\n今日は天気がいいですね。\r\n"
    Path("a.md").write_bytes(text.encode(encoding))
    answer = post(http, "a.md", Path("a.md").read_bytes()).json()
    assert answer["report"] == gecnn_cli("check", "--format", "html", "a.md")[1]
    assert (
        f"fixed {answer['fixed']}, left {answer['left']}" in gecnn_cli("check", "--fix", "a.md")[2]
    )
    assert b64decode(answer["content"]) == Path("a.md").read_bytes() != text.encode(encoding)
    assert (answer["name"], answer["tracked"]) == ("a.fixed.md", False)


def test_a_word_document_comes_back_with_tracked_changes(http, word_file):
    written = ["", f"😀 {SLIP}", GERMAN, "", "We left becuase it rained.", "We didnt go."]
    answer = post(http, "a.docx", word_file(*written), ignore=["spelling/apostrophe"]).json()
    meant = [text.replace("full", "ful").replace("becuase", "because") for text in written]
    assert paragraphs(b64decode(answer["content"])) == meant
    assert (answer["tracked"], answer["fixed"], answer["unchecked"]) == (True, 2, {"German": 1})
    examples = ["beautifull → beautiful", "becuase → because"]
    assert answer["rules"] == [{"rule": "spelling/typo", "count": 2, "examples": examples}]


def test_an_empty_file_comes_back_as_it_was(http, word_file):
    for name, content in (("a.txt", b""), ("a.docx", word_file())):
        answer = post(http, name, content).json()
        assert (b64decode(answer["content"]), answer["fixed"], answer["left"]) == (content, 0, 0)


def test_the_name_is_never_opened(http, tmp_path):
    (tmp_path / "a.txt").write_text(SLIP)
    answer = post(http, str(tmp_path / "a.txt"), b"").json()
    assert (answer["content"], answer["name"]) == ("", "a.fixed.txt")
    assert [path.read_text() for path in tmp_path.iterdir()] == [SLIP]


def test_the_servers_limit_holds_for_what_is_unpacked(serving, word_file):
    with serving(request_bytes=2000) as http:
        assert post(http, "a.txt", b"a" * 2000).status_code == 413
        for size, cause in ((1000, "of text"), (20_000, "unpacked")):
            error = post(http, "a.docx", word_file("go " * size)).json()["error"]
            assert cause in error and error.endswith("raise --max-request")
