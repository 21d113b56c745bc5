import io
import json
import re
import zipfile
from itertools import count
from pathlib import Path

import docx as python_docx
import pytest
from docx.oxml import parse_xml
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from gecnn import Finding, InputError, Suggestion
from gecnn.documents.docx import WordDocument
from gecnn.documents.edits import Edit, safe_edits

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


def style(style_id, inside="", name="", attributes=""):
    named = f'<w:name w:val="{name or style_id}"/>'
    return f'<w:style w:styleId="{style_id}" {attributes}>{named}{inside}</w:style>'


def styled(style_id, *runs):
    return paragraph(f'<w:pPr><w:pStyle w:val="{style_id}"/></w:pPr>', *runs)


def flagged(prose, typed, meant):
    found = re.finditer(typed, prose.text)
    sure = {"check": "spelling", "rule": "typo", "message": "", "confidence": 1, "safe": True}
    return prose.restore(
        Finding(start=m.start(), end=m.end(), text=m[0], suggestions=[Suggestion(meant, 1)], **sure)
        for m in found
    )


STYLES = "".join(
    [
        style("a", "<w:rPr><w:noProof/></w:rPr>", "Normal", 'w:default="1"'),
        style("body", '<w:basedOn w:val="a"/>'),
        style("a1", name="HTML Preformatted"),
        style("a2", '<w:link w:val="a1"/>', "Vorformatiert Zchn"),
        style("a3", name="HTML Keyboard"),
        style("small", '<w:basedOn w:val="a1"/>'),
        style("label", name="Code Caption"),
        style("quiet", "<w:rPr><w:noProof/></w:rPr>"),
        style("quieter", '<w:basedOn w:val="quiet"/>'),
        style("loud", '<w:basedOn w:val="quiet"/><w:rPr><w:noProof w:val="0"/></w:rPr>'),
        style("secret", "<w:rPr><w:vanish/></w:rPr>"),
        style("loop", '<w:basedOn w:val="loop"/>'),
    ]
)


@pytest.mark.parametrize(
    ("paragraph_style", "run_style", "direct", "checked"),
    [
        ("body", "", "", True),
        ("a1", "", "", False),
        ("small", "", "", False),
        ("label", "", "", True),
        ("", "a2", "", False),
        ("", "a3", "", False),
        ("quieter", "", "", False),
        ("loud", "", "", True),
        ("quiet", "loud", "", True),
        ("quiet", "", '<w:noProof w:val="false"/>', True),
        ("secret", "", "", False),
        ("", "secret", "", False),
        ("secret", "secret", "", True),
        ("", "secret", '<w:vanish w:val="0"/>', True),
        ("loop", "undefined", "", True),
    ],
)
def test_styles_decide_what_is_checked(paragraph_style, run_style, direct, checked):
    body = styled(paragraph_style, run("a wrod", f'<w:rStyle w:val="{run_style}"/>{direct}'))
    (prose,) = WordDocument(docx(body, styles=STYLES), "a").paragraphs()
    assert bool(flagged(prose, "wrod", "word")) == checked


def test_a_drop_cap_is_read_with_its_word():
    cap = paragraph('<w:pPr><w:framePr w:dropCap="margin"/></w:pPr>', run("W"))
    first, second = WordDocument(docx(cap + paragraph(run("intre came."))), "a").paragraphs()
    assert (first.text, second.text) == ("", "Wintre came.")
    (found,) = flagged(second, "Wintre", "Winter")
    assert (found.start, found.text, found.suggestions[0].text) == (0, "intre", "inter")
    for meant in ("Hinter", "The Wintre"):
        assert [f.safe for f in flagged(second, "Wintre", meant)] == [False]


def test_the_text_of_a_form_field_is_prose():
    simple = f'<w:fldSimple w:instr="FORMTEXT">{run(" two ")}</w:fldSimple>'
    body = paragraph(field(" FORMTEXT ", "One"), simple, field("REF HYPERLINK_1", "six"))
    (prose,) = WordDocument(docx(body), "a").paragraphs()
    assert prose.text == "One two `code`"


REFORMATTED = '<w:b/><w:rPrChange w:id="{}" w:author="Kim"><w:rPr/></w:rPrChange>'
PROSE_RUNS = [
    lambda n: run("a wrod\tand a wrod "),
    lambda n: run("a wr", "<w:i/>") + run("od "),
    lambda n: run("one wrod more ", REFORMATTED.format(n)),
    lambda n: f'<w:hyperlink w:anchor="wrod">{run("this wrod ")}</w:hyperlink>',
    lambda n: f'<w:ins w:id="{n}" w:author="Kim">{run("new wrod here ")}</w:ins>',
    lambda n: field("FORMTEXT", "typed wrod "),
]
OTHER_RUNS = [
    lambda n: field("REF wrod", "wrod "),
    lambda n: run("wrod ", '<w:rStyle w:val="MacroText"/>'),
    lambda n: run("wrod ", "<w:vanish/>"),
]


@settings(max_examples=25)
@given(st.lists(st.lists(st.sampled_from(PROSE_RUNS + OTHER_RUNS), max_size=4), max_size=3))
def test_another_reader_finds_only_prose_changed(makers):
    def read(content):
        """With gecnn's changes accepted: the text, the keys, and the ids of all revisions."""
        body = python_docx.Document(io.BytesIO(content)).element.body
        texts = ["".join(p.xpath(".//w:t/text()")) for p in body.xpath("w:p")]
        keys = body.xpath(".//w:instrText/text() | .//@w:anchor | .//@w:fldCharType")
        return texts, keys, body.xpath(".//@w:id")

    ids, written, original = count(1), python_docx.Document(), io.BytesIO()
    for own in makers:
        xml = paragraph(*(make(next(ids)) for make in own))
        written.element.body[-1].addprevious(parse_xml(xml.replace(">", f' xmlns:w="{W}">', 1)))
    written.save(original)
    document = WordDocument(original.getvalue(), "a")
    edits = {
        number: safe_edits(flagged(prose, "wrod", "wrood"))
        for number, prose in enumerate(document.paragraphs(), 1)
    }
    texts, keys, revision_ids = read(document.revised(edits))
    old_texts, old_keys, _ = read(original.getvalue())
    assert ([text.replace("wrood", "wrod") for text in texts], keys) == (old_texts, old_keys)
    n_left = [sum(make in OTHER_RUNS for make in own) for own in makers]
    assert [text.count("wrod") for text in texts] == n_left
    assert len(set(revision_ids)) == len(revision_ids)


def test_a_term_is_counted_across_paragraphs(gecnn_cli):
    line = paragraph(run("Please open the windoqw of the kitchen."))
    Path("a.docx").write_bytes(docx(line * 2))
    found = json.loads(gecnn_cli("check", "--format", "json", "a.docx")[1])
    assert [(f["paragraph"], f["safe"]) for f in found] == [(1, False)]
