import docutils.core
import pytest
from docutils import nodes

from gecnn import InputError
from gecnn.documents.prose import prose_of

GRID = """\
+---------+---------+
| A first | 猫 と犬 |
| cell    +---------+
|         | - low   |
+=========+=========+
| One across both   |
+-------------------+"""
SIMPLE = """\
=====  ==========
Key    What it is
=====  ==========
``a``  The first
       one::

          lit eral
b      Another
=====  =========="""
SPANS = [
    *("*~*", "**~**", "``~``", "`~`", ":code:`~`", "`~`:literal:", ":math:`~`", "(``~``)"),
    *("`~ <https://example.org/kettle>`__", "`link ¤ <https://example.org/stove>`_"),
    *("https://example.org/long-garden", "kettle@example.org", "_`spot ¤`", r"a\ ``b``\ s"),
    *("`far garden`_", "stove_", "|kettle|", "[#]_", "[garden]_", r"\*~", "'*' and 2 * 3"),
]
BLOCKS = [
    *("§\n§", "Title of ¤\n==========", "----------\nAbove of ¤\n----------", "- §\n  §\n- ~"),
    *("1. §\n2. §\n\n   §", "§::\n\n    ~\n      ~\n\n    ~", "§ ::\n\n> ~\n> ~", "::\n\n  ~"),
    *("~\n    §", ":param kettle: §\n    §", "-a FILE  §\n--all    ~", "| §\n|   ~"),
    *(">>> ~\n~", ".. ~\n   ~\n\n   ~", ".. note:: §\n   §\n\n   §", "§\n\n    §"),
    *(".. warning::\n   :class: kettle\n\n   §::\n\n      ~\n\n   ~", ".. math:: ~\n\n   ~"),
    *(".. code:: text\n   :name: kettle¤\n\n   ~", ".. raw:: html\n\n   ~", ".. [#] §\n   ~"),
    ".. figure:: the/kettle.png\n   :alt: ~\n   :target: https://example.org/stove\n\n   §",
    ".. list-table:: ~\n   :widths: auto\n\n   * - §\n     - ~::\n\n          ~",
    *("- .. code:: text\n\n     ~\n\n  §", ".. tip:: ~::\n\n      ~\n\n   ~", "*\t§\n\t~"),
    *(GRID, SIMPLE),
]
TARGETS = """
.. _far garden: https://example.org/the-garden
.. _stove:
   https://example.org/the-stove
.. |kettle| replace:: the old kettle
.. [garden] The book of it
"""
CODE = (nodes.FixedTextElement, nodes.literal, nodes.math, nodes.title_reference, nodes.field_name)


def skeleton(source):
    """Every node with its attributes, and the text of those that are not prose."""
    settings = {"report_level": 5, "halt_level": 5, "file_insertion_enabled": False}
    tree = docutils.core.publish_doctree(source, settings_overrides=settings)
    return [
        (
            node.tagname,
            len(list(node.findall(nodes.Element))),
            {k: v for k, v in node.attributes.items() if k not in ("alt", "name", "title")},
            node.astext() if isinstance(node, (*CODE, nodes.option)) else None,
        )
        for node in tree.findall(nodes.Element)
    ]


@pytest.mark.parametrize("seed", range(40))
def test_docutils_reads_the_same_document_after_fixing(composed, rewritten, seed):
    source = composed(BLOCKS, SPANS, seed) + TARGETS
    after = rewritten(source, "rst", seed)
    assert after != source
    assert skeleton(after) == skeleton(source)


@pytest.mark.parametrize(
    ("source", "prose"),
    [
        ("====\nHead\n====\n\nOne *two*\nthree\n\n----\n\nEnd", ["Head", "One two three", "End"]),
        ("Call :py:func:`~a.b` or ``c``, `d`.", ["Call `~a.b` or `c`, `d`."]),
        ("See :ref:`the map <m>` and `a site <u>`_ [1]_.", ["See the map and a site ."]),
        ("Run it::\n\n  ls al\n\nThen ::\n\n  cd\n\nDone", ["Run it:", "Then", "Done"]),
        ("- One\n  two\n\n  #. Three\n\nJ. Doe\nwrote", ["One two", "Three", "J. Doe wrote"]),
        (".. toctree::\n   :caption: Parts\n\n   setup\n\n.. _a b:\n\n.. said\n   so", ["Parts"]),
        (".. deprecated:: 2.1 Use less.\n\n.. hint::\n   Try it.", ["Use less.", "Try it."]),
        (".. function:: f(arg)\n   :async:\n\n   Takes *arg*.", ["`f(arg)`", "Takes `arg`."]),
        (":param a: The size.\n:type a: int\n:rtype: str", ["The size."]),
        (".. mine:: key\n\n   x = f(y)\n\n   It is a note.", ["It is a note."]),
        (".. image:: a.png\n   :width: 9em\n   :alt: A cat", ["A cat"]),
        ("..\n\n   Quoted\n\n>>> 1 + 1\ntwo\n\n-v  Say more", ["Quoted", "Say more"]),
        ("値は``x``です。", ["値は`x`です。"]),
        (GRID, ["猫 と犬", "A first cell", "low", "One across both"]),
        (SIMPLE, ["Key", "What it is", "`a`", "The first one:", "b", "Another"]),
    ],
)
def test_only_prose_is_read(paragraphs, source, prose):
    assert paragraphs(source, "rst") == prose


@pytest.mark.parametrize(
    "source",
    [
        "A wrod\n======",
        "See `the wrod`_ here.",
        "See `the wrod <https://example.org>`_ here.",
        "See wrod_ here.",
        "A :term:`wrod` here.",
        "A *wrod* here.",
        "wrod\n    What it means.",
        ":status: a wrod",
        "====  ====\nwrod  more\n====  ====",
        ".. mine::\n\n   It is a wrod.",
        "An ``open wrod here.",
    ],
)
def test_what_may_be_a_key_is_reported_and_left(safety, source):
    assert [safe for _, safe in safety(source, "rst", "wrod")] == [False]


def test_a_fix_is_escaped_and_keeps_markup_apart(fixed):
    assert fixed("a b c", "rst", "b", "x_") == "a x\\_ c"
    assert fixed("値 ``x`` です", "rst", " で", "で") == "値 ``x`` です"


def test_comments_silence(safety):
    source = "Q\n\n.. gecnn: ignore\n\nQ\n\n.. gecnn: off\n\nQ\n\n.. gecnn: on\n\nQ"
    for text in (source, source.replace("\n", "\r\n")):
        assert [line for line, _ in safety(text, "rst", "Q")] == [1, 13]


@pytest.mark.parametrize(
    "source",
    ["- " * 20_000 + "a", ":a: " * 20_000, "\n\n".join(" " * i + "a" for i in range(600))],
    ids=["lists", "fields", "quotes"],
)
def test_absurd_nesting_is_refused(source):
    with pytest.raises(InputError, match="nested more than 500 deep"):
        prose_of(source, "rst")
