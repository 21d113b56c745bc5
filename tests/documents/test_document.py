import pytest

from gecnn.documents.files import read_document


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_document_encodes_text_as_its_file_holds_it(tmp_path, encoding):
    path = tmp_path / "note.txt"
    path.write_bytes("A café.\r\n".encode(encoding))
    assert read_document(path).encode("Two cafés.") == "Two cafés.".encode(encoding)
