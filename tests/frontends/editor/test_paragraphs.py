from gecnn.documents.foreign import foreign_sentences
from gecnn.documents.prose import prose_of
from gecnn.frontends.editor.paragraphs import Paragraphs

SOURCE = """Open the windoqw now. It was a beautifull day.

Shut the windoqw and the doorr, and then the doorr again. Mind the tabble and the chaiir.

Kontakt

Wir haben gestern den ganzen Tag im Garten gearbeitet und sind jetzt sehr müde.

Call `set_tabble` first. We recieved the kettlle.

    chaiir = 1
"""


def test_paragraphs_know_what_the_whole_text_shows(checker):
    prose, paragraphs = prose_of(SOURCE, "markdown"), Paragraphs()
    for batch in paragraphs.start(checker, prose.text):
        paragraphs.check(checker, batch)
    assert paragraphs.foreign() == foreign_sentences(prose.text) != []
    found = paragraphs.findings()
    assert prose.restore(found, paragraphs.usage(prose)) == prose.restore(found)
    assert len(prose.restore(found)) < len(found)
