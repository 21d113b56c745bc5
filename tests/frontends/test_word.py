import io
import json
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from gecnn import InputError
from gecnn.documents.docx import WordDocument
from gecnn.documents.edits import Edit

W = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"


def docx(body, **others):
    file = io.BytesIO()
    parts = {"document": f"<w:body>{body}</w:body>"} | others
    types = "".join(
        f'<Override PartName="/word/{name}.xml" '
        f'ContentType="{TYPE}.{name.replace("document", "document.main")}+xml"/>'
        for name in parts
    )
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", f"<Types>{types}</Types>")
        for name, xml in parts.items():
            archive.writestr(f"word/{name}.xml", f'<w:{name} xmlns:w="{W}">{xml}</w:{name}>')
    return file.getvalue()


def run(text, style=""):
    text = text.replace("\t", '</w:t><w:tab/><w:t xml:space="preserve">')
    return f'<w:r><w:rPr>{style}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(*runs):
    return f"<w:p>{''.join(runs)}</w:p>"


def field(instruction, text):
    begin, middle, end = (
        f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
    )
    return f"{begin}<w:r><w:instrText>{instruction}</w:instrText></w:r>{middle}{run(text)}{end}"


def tree(content):
    return etree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("word/document.xml"))


def text_without(content, change):
    """The body's text when gecnn's changes of this kind are dropped."""
    path = f"//w:r[not(parent::w:{change}[@w:author='gecnn'])]/*"
    nodes = tree(content).xpath(path, namespaces={"w": W})
    return "".join("\t" if node.tag.endswith("tab") else node.text or "" for node in nodes)


def test_findings_name_the_paragraph_and_fixes_go_to_a_copy(gecnn_cli):
    body = [
        paragraph(run("It was a beauti", "<w:b/>"), run("full day.")),
        paragraph(),
        f"<w:tbl><w:tr><w:tc>{paragraph(run('We sat in the kitchin.'))}</w:tc></w:tr></w:tbl>",
        paragraph(
            run("See "),
            field("CITATION", "recieve"),
            run(" and "),
            run("recieve", '<w:rStyle w:val="VerbatimChar"/>'),
            "<w:del><w:r><w:delText>recieve</w:delText></w:r></w:del>",
            run(" to recieve", "<w:noProof/>"),
        ),
        paragraph(run("It is wierd."), '<w:r><w:commentReference w:id="1"/></w:r>'),
    ]
    original = docx(
        "".join(body),
        footnotes=paragraph(field("HYPERLINK", "I beleive it.")),
        comments=f'<w:comment w:id="1">{paragraph(run("gecnn: ignore"))}</w:comment>',
    )
    Path("a.docx").write_bytes(original)
    rows = json.loads(gecnn_cli("check", "--checks", "spelling", "--format", "json", "a.docx")[1])
    assert [(row["paragraph"], row["start"], row["text"]) for row in rows] == [
        (1, 9, "beautifull"),
        (3, 14, "kitchin"),
        (6, 2, "beleive"),
    ]
    assert "tracked changes in a.fixed.docx" in gecnn_cli("check", "--fix", "a.docx")[2]
    copy = Path("a.fixed.docx").read_bytes()
    assert Path("a.docx").read_bytes() == original
    assert text_without(copy, "del").startswith("It was a beautiful day.We sat in the kitchen.")
    assert tree(copy).find(".//{*}ins/{*}r/{*}rPr/{*}b") is not None
    assert gecnn_cli("check", "--checks", "spelling", "a.fixed.docx") == (0, "", "")


@given(st.lists(st.text("ab \t", min_size=1, max_size=4), min_size=1, max_size=4), st.data())
def test_accepting_gives_the_fix_and_rejecting_the_original(texts, data):
    wrappers = st.sampled_from(
        ["{}", "<w:hyperlink>{}</w:hyperlink>", '<w:ins w:id="7">{}</w:ins>']
    )
    old = "".join(texts)
    document = WordDocument(
        docx(paragraph(*(data.draw(wrappers).format(run(t)) for t in texts))), "a"
    )
    cuts = sorted(data.draw(st.lists(st.integers(0, len(old)), max_size=6)))
    spans = dict.fromkeys(zip(cuts[::2], cuts[1::2], strict=False))
    edits, new = [Edit(*span, data.draw(st.text("XY<", max_size=2))) for span in spans], old
    for start, end, text, _ in reversed(edits):
        new = new[:start] + text + new[end:]
    copy = document.revised({1: edits})
    assert (text_without(copy, "ins"), text_without(copy, "del")) == (old, new)
    assert not tree(copy).xpath(
        "//w:ins//w:ins | //w:del//w:ins | //w:del//w:t", namespaces={"w": W}
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"text", "no Word document"),
        (docx("")[:-30], "damaged"),
        (docx("<w:p>"), "damaged"),
        (docx("<w:sdt>" * 5000 + "</w:sdt>" * 5000), "depth"),
        (docx(" " * 200_000), "unpacked, is over 0.1 MB; raise --max-size"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted"),
    ],
    ids=range(6),
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        WordDocument(content, "a.docx", 100_000)
