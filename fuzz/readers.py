"""Any document gives prose whose findings are slices of it, or one `GecnnError`."""

from __future__ import annotations

import json
import re
import sys

import atheris
from splicing import spliced

with atheris.instrument_imports(include=["gecnn"]):
    from gecnn import Finding, GecnnError, Suggestion
    from gecnn.documents.markup import SOURCE_SYNTAXES, SYNTAXES, reader
    from gecnn.documents.prose import prose_of
    from gecnn.findings import apply_fixes

    for name in SYNTAXES:
        reader(name)

MARKDOWN = '# Head\n\n> A *b* [c](d) `e` $f$ &amp;\n\n- <b title="g">猫</b> ![h](i)\n\n```\nj\n```'
SITE = """\
---
title: 'A b'
description: >
  C
---
!!! note "D [e]"

    === "F"

        G :h: {{ i }} <img alt="j"> [k](#d-e)

:::tip[L]
"""
MDX = """\
import {a} from 'b'

<C d={{e: `${1}`}} alt="f">
    1. G {/* h */ i} <>j</> `{`

       ```
       k
       ```
</C>

"""
HTML = """\
<p title="a" <% b %>>C <code>d</code> &amp; <!-- e --><script>f</script>{{ g }} ${h}
<ul><li translate=no>i<li><img alt='j k'><?= l ?></ul>
"""
LATEX = r"""\def\ee{\end{align}}\title{A}\begin{document}B \emph{c}\footnote{d} $e$ % f
\item[G] \h{it is so}{i} \cite
{j} \begin{lemma}[K]\begin{align}l\ee\begin{verbatim}m\end{verbatim}\end{document}"""
RST = """\
Head
====

- A *b* ``c`` :d:`e <f>` `g <h>`_ i_ [#]_ |j| \\*::

    k

.. note:: L
   :class: m

.. function:: n(o)

   :param o: P

+----+---+
| 猫 | q |
+----+---+

==  ==
r   s
==  ==
"""
ASCIIDOC = """\
= Head
:a: b

.C
[source]
----
d
----

* E *f* `g` +h+ <<i,j>> link:k[l,m=n] footnote:[o] image:p[q] {r} ((s))
+
t:: u
// v

[cols="a,l"]
|===
|猫 2+|w
|===
"""
PYTHON = '''\
# The a_b of `c`.  # noqa
def d(e):
    r"""Do the "f".

    Args:
        e (int): The 猫.

    >>> d(1)
    """
'''
OTHER_CODE = '/**\n * The {@code a}.\n * @param b the c\n */\nd("e"); // The f\n# The g\n-- The h\n'
CELL = {"cell_type": "markdown", "source": MARKDOWN.splitlines(keepends=True)}
DOCUMENTS = {
    "text": "A b\nc. # gecnn: ignore",
    "markdown": SITE + MARKDOWN,
    "mdx": MDX + MARKDOWN,
    "html": HTML,
    "latex": LATEX,
    "rst": RST,
    "asciidoc": ASCIIDOC,
    "notebook": json.dumps({"cells": [CELL, {"cell_type": "code", "source": "a"}]}),
    "python": PYTHON,
    "source": OTHER_CODE,
}
SIGNS = (*"*_`|+#[]<>{}:'$", "::", "\n\n", "\r\n", "\n  ", "*/", '"""', "gecnn: off", "\\u00e9")


def try_document(data: bytes) -> None:
    source = atheris.FuzzedDataProvider(data)
    syntax = source.PickValueInList(list(DOCUMENTS))
    text = spliced(source, DOCUMENTS[syntax], SIGNS)
    try:
        prose = prose_of(
            text, source.PickValueInList(list(SOURCE_SYNTAXES)) if syntax == "source" else syntax
        )
    except GecnnError:
        return
    findings = prose.restore(map(_finding, re.finditer(r"\w+", prose.text)))
    edges = [0, *(edge for f in findings for edge in (f.start, f.end)), len(text)]
    assert edges == sorted(edges)
    assert all(f.text == text[f.start : f.end] for f in findings)
    fixed = apply_fixes(text, findings)
    assert re.findall(r"[\r\n]", fixed) == re.findall(r"[\r\n]", text)
    if syntax == "notebook":
        json.loads(fixed, parse_int=float)


def _finding(word: re.Match[str]) -> Finding:
    return Finding(
        start=word.start(),
        end=word.end(),
        text=word[0],
        check="spelling",
        rule="typo",
        message="",
        confidence=1,
        safe=True,
        suggestions=[Suggestion(f"x{word[0][1:]}'s", 1)],
    )


if __name__ == "__main__":
    atheris.Setup([*sys.argv, "-len_control=0", "-max_len=96"], try_document)
    atheris.Fuzz()
