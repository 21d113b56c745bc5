import re
from pathlib import Path, PurePath

import pytest
import yaml

from gecnn.documents.kinds import holds_unread_prose, is_document, kind_of
from gecnn.documents.markup import SOURCE_SYNTAXES, SUFFIXES


@pytest.mark.parametrize(
    ("name", "kind", "in_folder", "said"),
    [
        ("a.RST", "rst", True, False),
        ("a.rst.txt", "rst", True, False),
        ("a.adoc", "asciidoc", True, False),
        ("a.ipynb", "notebook", True, False),
        ("README", "text", True, False),
        ("README.ja", "text", True, False),
        ("COMMIT_EDITMSG", "text", False, False),
        ("-", "text", False, False),
        ("notes.py", "python", False, True),
        ("a.org", "unknown", False, True),
        ("ls.1", "unknown", False, True),
        ("libz.so.1", "unknown", False, False),
        ("Makefile", "unknown", False, False),
        ("requirements-dev.txt", "unknown", False, False),
    ],
)
def test_what_a_name_says(name, kind, in_folder, said):
    path = PurePath(name)
    assert (kind_of(name), is_document(path), holds_unread_prose(path)) == (kind, in_folder, said)


def test_one_hook_takes_documents_and_another_source_code():
    hooks = yaml.safe_load((Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text())
    documents, code = (
        {suffix for suffix in SUFFIXES if re.search(hook["files"], f"a{suffix}")} for hook in hooks
    )
    assert documents >= {".md", ".rst", ".adoc", ".asciidoc", ".ipynb"}
    assert code == {suffix for suffix, syntax in SUFFIXES.items() if syntax in SOURCE_SYNTAXES}
    assert documents.isdisjoint(code)
