import gzip

import pytest

from gecnn import InputError
from gecnn.documents.encodings import BinaryError, EncodingError
from gecnn.documents.files import decode

WIDE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le"]
JAPANESE = ["cp932", "euc-jp", "iso-2022-jp"]
SAMPLES = {
    "Plain text.\r\n": WIDE,
    "I don’t know—she’s “out”.": [*WIDE, "cp1252"],
    "I don’t know.": ["cp1252", *JAPANESE],
    "A naïve café costs £5 at 20 °C, ½ off.": ["cp1252"],
    "créée\nSão João\nØresund\n": ["cp1252"],
    "soft\xadhyphen and no\xa0break": ["cp1252"],
    "窓を開けてください。": [*WIDE, *JAPANESE],
    "Tシャツ": [*WIDE, *JAPANESE],
    "東京\n大阪\n": [*WIDE, *JAPANESE],
    "The word 子猫 means kitten.": JAPANESE,
    "①はｶﾀｶﾅで書く。": ["cp932", "euc_jis_2004"],
}


@pytest.mark.parametrize(("text", "encoding"), [(t, e) for t in SAMPLES for e in SAMPLES[t]])
def test_detection(text, encoding):
    assert decode(text.encode(encoding), "a").text == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Это не английский текст.", "cp1251"),
        ("I don’t think it’s “right”.", "mac-roman"),
        ("A café in the café.", "cp850"),
        ("ｶﾞｲｼｬ", "cp932"),
    ],
)
def test_what_is_unclear_is_refused_until_it_is_named(text, encoding):
    with pytest.raises(EncodingError):
        decode(text.encode(encoding), "a")
    assert decode(text.encode(encoding), "a", encoding).text == text


def test_a_declaration_counts_unless_the_bytes_are_utf8():
    page = '<meta charset="iso-8859-2"><p>Łódź'
    assert decode(page.encode("iso-8859-2"), "a").text == decode(page.encode(), "a").text == page


def test_damage_is_located():
    with pytest.raises(InputError, match="UTF-8 but for some bytes, the first in line 2"):
        decode("窓を開けてください。\n".encode() + b"\xff", "a")
    with pytest.raises(InputError, match="not valid utf-16-le in line 2"):
        decode("one\ntwo".encode("utf-16")[:-1], "a")


@pytest.mark.parametrize(
    "content", [bytes(100), bytes(range(256)), gzip.compress(b"text", mtime=0)]
)
def test_binaries_are_told_from_text_with_a_stray_control(content):
    with pytest.raises(BinaryError):
        decode(content, "a")
    assert decode(b"A stray \0 and \x1b[2J.", "a").encoding == "utf-8"
