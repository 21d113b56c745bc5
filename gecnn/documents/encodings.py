"""Which encoding a file is in.

Marks, escapes and declarations settle most files. For the rest, each encoding that can read the
bytes is charged for what no English or Japanese text would hold, and only a clear winner counts.
"""

from __future__ import annotations

import codecs
import re
from contextvars import ContextVar

from gecnn.documents.lines import split_lines
from gecnn.errors import InputError, OptionError

LAST_RESORT = ContextVar[str | None]("encoding", default=None)
"""For a file that cannot be told. It takes `--encoding` to dictionaries and rule files."""
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Files that are labelled with the first hold characters of the second, as browsers know.
_SUPERSETS = {
    "ascii": "utf-8",
    "utf-8-sig": "utf-8",
    "iso8859-1": "cp1252",
    "shift_jis": "cp932",
    "iso2022_jp": "iso2022_jp_ext",
}
_ALIASES = {"windows-31j": "cp932", "x-sjis": "cp932", "ansinew": "cp1252", "applemac": "mac-roman"}
_DECLARED = re.compile(
    rb"""<meta\s[^>]{0,200}?charset\s*=\s*["']?([\w-]+)|^<\?xml\s[^>]*?encoding=["']([\w-]+)"""
    rb"|\n\\usepackage\[(\w+)\]\{inputenc\}"
    rb"|^(?:#[^\n]*\n)?[ \t]*#[^\n]*?coding[:=][ \t]*([\w.-]+)",  # Python and Ruby
    re.IGNORECASE,
)
_SAMPLE = 1 << 16
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_KANA = re.compile("[ぁ-ゖァ-ヺ]")
_CONTROLS = re.compile(rb"[\x00-\x06\x0e-\x19\x1c-\x1f]")
_COMMON_IN_UTF16 = re.compile("[\t\n\r -~\xa0-\xff\u2010-\u2026\u3000-\u30ff\uff01-\uff9f]")
_ODD_IN_WESTERN = re.compile(
    r"""
      [^\x00-\x7f‘’“”…–—\xa0•·]{4,}
    | (?<![A-Za-z])[^\x00-\x7f‘’“”…–—\xa0•·]{2,3}(?![A-Za-z])(?<![§¶]{2})
    | (?<![A-Za-z])[‘’“”…–—•][À-ÿ](?![ A-Za-z])
    | [Â-ß][¡-¿] | â€                                    # UTF-8 among the rest
    | (?<=[a-z.,!?])[À-ÖØ-ÞŠŒŽŸ] | [ŠŒŽ](?![A-Za-z])     # misplaced capitals
    | (?<![A-Za-z])[ŸšœžÐÞðþ](?![A-Za-z])
    | [ŠŽ](?![aeiouyklmprtvA-Z]) | ”(?=[A-Za-z@^_`{|}~]).
    | (?<=\w)[‚„‹¡¿].? | [‚„‹¡¿](?![A-Za-z]).? | [ƒˆ˜¤¦¨¬¯¸].?  # misplaced signs
    | (?<=[A-Za-z])[†‡‰›¢£¥§©«±¶»¼½¾÷](?=[A-Za-z])
    """,
    re.VERBOSE,
)
_ODD_IN_JAPANESE = re.compile("[\x80-\x9f\ue000-\uf8ff]")
_ODD_WITHOUT_KANA = re.compile(
    "[｡-ﾟ]|(?<=[A-Za-z])[一-鿿]|[一-鿿](?=[A-Za-z])|[一-鿿]{12,}|[\u0400-\u04ff\u2500-\u257f]"
    "|(?<=[A-Za-z])[、-・！-～](?=[A-Za-z])"
)


class EncodingError(InputError):
    """A file that could be read if its encoding were named."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}; save it as UTF-8")


class BinaryError(InputError):
    """A file that holds no text."""


def codec_name(encoding: str) -> str:
    """Python's name for an encoding that a user or a file names."""
    try:
        name = codecs.lookup(_ALIASES.get(encoding.lower(), encoding)).name
        "a".encode(name)
    except (LookupError, ValueError):
        raise OptionError(
            f"no encoding {encoding!r}: name one such as utf-8, utf-16, cp1252, cp932 or euc-jp"
        ) from None
    return _SUPERSETS.get(name, name)


def detect(content: bytes, name: str, given: str | None = None) -> tuple[bytes, str]:
    """The byte-order mark, if any, and the encoding of what follows. A mark overrules `given`."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return mark, encoding
    if given:
        encoding = codec_name(given)
        if encoding in ("utf-16", "utf-32"):
            big = _share_common(content, f"{encoding}-be") > _share_common(
                content, f"{encoding}-le"
            )
            encoding += "-be" if big else "-le"
        return b"", encoding
    try:
        return b"", _unmarked(content, name)
    except EncodingError:
        if not LAST_RESORT.get():
            raise
        return detect(content, name, LAST_RESORT.get())


def is_surely_utf8(content: bytes) -> bool:
    return not content.isascii() and _reads(content, "utf-8")


def _unmarked(content: bytes, name: str) -> str:
    head, is_utf8 = content[:_SAMPLE], _reads(content, "utf-8")
    n_controls = len(_CONTROLS.findall(head))
    if n_controls or not is_utf8:
        if wide := _wide(content):
            return wide
        # Text may hold a stray control character, but not many.
        if n_controls > 2 + len(head) // 50 or (b"\0" in head and not is_utf8):
            raise BinaryError(f"{name} is binary; give a text, Markdown, HTML, LaTeX or .docx file")
    if content.isascii() and re.search(rb"\x1b(?:\$[@B]|\(I)", content):
        return "iso2022_jp_ext"
    if is_utf8 and not content.isascii():
        return "utf-8"
    declared = _declared(head)
    if declared and _reads(content, declared):
        return declared
    return "utf-8" if is_utf8 else _legacy(content, name)


def _reads(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True


def _declared(head: bytes) -> str | None:
    found = _DECLARED.search(head[:4096])
    try:
        encoding = codec_name(b"".join(found.groups(b"")).decode()) if found else None
    except OptionError:
        return None
    # A declaration that could be read as ASCII is wrong if it names an encoding that is not so.
    return encoding if encoding and "<a+\\".encode(encoding) == b"<a+\\" else None


def _wide(content: bytes) -> str | None:
    shares = {e: _share_common(content, e) for e in _MARKS.values() if e != "utf-8"}
    best = max(shares, key=shares.__getitem__)
    if b"\0" in content[:_SAMPLE]:
        return best if shares[best] >= 0.2 else None
    # Without a line end or any ASCII it can only be Japanese, and that has kana.
    text = content[:_SAMPLE].decode(best, "replace")
    return best if shares[best] >= 0.3 and len(_KANA.findall(text)) >= 0.2 * len(text) else None


def _share_common(content: bytes, encoding: str) -> float:
    """Of ASCII, kana and punctuation; the rest counts half if it is all kanji."""
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(content[:_SAMPLE])
    except UnicodeError:
        return 0
    rest = _COMMON_IN_UTF16.sub("", text)
    n_strange = sum(not character.isprintable() for character in rest)
    if len(rest) == len(text) or n_strange > 0.02 * len(text) + 1:
        return 0
    kanji_in_use = len(rest.encode("cp932", "ignore")) == 2 * len(rest)
    return 1 - len(rest) / len(text) * (0.5 if kanji_in_use else 1)


def _legacy(content: bytes, name: str) -> str:
    # The second EUC has the circled digits that Windows adds to the first.
    euc = "euc_jp" if _reads(content, "euc_jp") else "euc_jis_2004"
    readers = [e for e in ("cp1252", "cp932", euc) if _reads(content, e)]
    ranked = sorted((_oddness(content, encoding), encoding) for encoding in readers)
    likely = [encoding for oddness, encoding in ranked if oddness <= min(ranked[0][0] + 0.1, 0.25)]
    lenient = content[:_SAMPLE].decode(likely[0] if likely else "ascii", "replace")
    if len(_KANA.findall(lenient)) < 0.2 * len(_NOT_ASCII.findall(lenient)) + 1:
        _refuse_damaged_utf8(content, name)
    if len(likely) == 1:
        return likely[0]
    if likely:
        raise EncodingError(f"{name} could be in {' or '.join(likely)}")
    raise EncodingError(f"cannot tell the encoding of {name}{_guess(content)}")


def _refuse_damaged_utf8(content: bytes, name: str) -> None:
    text = content.decode("utf-8", "replace")
    if len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd") + 1:
        line = len(split_lines(text[: text.index("\ufffd")]))
        raise EncodingError(f"{name} is UTF-8 but for some bytes, the first in line {line}")


def _oddness(content: bytes, encoding: str) -> float:
    """The share of the characters outside ASCII that look like a misreading."""
    text = content.decode(encoding)
    first = _NOT_ASCII.search(text)
    text = text[max(first.start() - 1, 0) if first else 0 :][:_SAMPLE]
    n_beyond = max(len(_NOT_ASCII.findall(text)), 1)
    if encoding == "cp1252":
        odd = _ODD_IN_WESTERN.findall(text)
    else:
        odd = _ODD_IN_JAPANESE.findall(text)
        if len(_KANA.findall(text)) < 0.05 * n_beyond:
            odd += _ODD_WITHOUT_KANA.findall(text)
            # The common kanji come first in the standard, and a misreading falls anywhere.
            odd += [
                c for c in re.findall("[一-鿿]", text) if c.encode("euc_jp", "replace") >= b"\xd0"
            ]
    return sum(map(len, odd)) / n_beyond


def _guess(content: bytes) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(content[:_SAMPLE]).best() if len(content) > 200 else None
    return f" (perhaps {best.encoding})" if best else ""
