import pytest

from gecnn.frontends.editor.syntaxes import syntax_for


@pytest.mark.parametrize(
    ("language_id", "uri", "syntax"),
    [
        ("restructuredtext", "file:///a.txt", "rst"),
        ("plaintext", "file:///a.adoc", "asciidoc"),
        ("json", "file:///a.ipynb", "notebook"),
        ("markdown", "vscode-notebook-cell:/a.ipynb", "markdown"),
        ("shellscript", "file:///run", "shell"),
        ("gitcommit", "file:///message", "text"),
        ("plaintext", "file:///a.cfg", "unknown"),
        ("plaintext", "untitled:Untitled-1", "text"),
        ("yaml", "untitled:Untitled-1", "unknown"),
    ],
)
def test_the_language_id_decides_or_else_the_name(language_id, uri, syntax):
    assert syntax_for(language_id, uri, uri.partition(":")[2]) == syntax
