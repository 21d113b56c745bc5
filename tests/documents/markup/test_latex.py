import pytest

from gecnn.documents.prose import prose_of


@pytest.mark.parametrize(
    ("source", "prose"),
    [
        (r"\entry{What we did}{key}{Where it was}", ["What we did", "Where it was"]),
        ("a\\mine{it is so}{key}%\nThen \\mine{it is not}.", ["a it is so Then it is not."]),
        ("one\\index{a}%\ntwo \\emph{th}ree", ["one two three"]),
        ("A \\input part_one\nb \\input{c} d", ["A b d"]),
        ("A \\cite % why\n  [p. 1]\n  {key} b \\mine\n{key}\n{key} c", ["A `code` b `mine` c"]),
        ("\\ref{a}\n{Text} \\LaTeX\n{\\em too}", ["`code` Text `LaTeX` too"]),
        ("\\newcommand{\\a}\n[1]\n{some code here}\n{Text}", ["Text"]),
        ("\\def\\a#1.{some code here}\\let\\b=\\c Text {too}", ["Text too"]),
        (
            "\\item[First \\emph{aid}] Call\\item<2->[$x$] Wait",
            ["First aid", "Call", "`x`", "Wait"],
        ),
        ("\\section[Short]{Long}", ["Short", "Long"]),
        ("\\begin{lemma}\n[small sets]\\label{a}Text\\end{lemma}", ["small sets", "Text"]),
        ("\\newtheorem{obs}{Obs}[section]\\begin{obs}[one]Text\\end{obs}", ["one", "Text"]),
        ("\\begin{box}[Main idea]A\\end{box}\\begin{figure}[htb]B", ["Main idea", "A", "B"]),
        ("\\begin{theorem}[label=key]A\\begin{minipage}\n{3cm}B", ["A", "B"]),
        ("\\abstract{One}\\def\\title{no}\\set{a b cd}\n\\begin{document}Two", ["One", "Two"]),
        ("\\begin{abstract}One\\end{abstract}no\\begin{document}Two", ["One", "Two"]),
        ("\\begin{asy}draw(p);\n\nfill(q);\\end{asy}Text", ["Text"]),
        ("\\lstnewenvironment{shown}{}{}\\begin{shown}ls\\end{shown}Text", ["Text"]),
    ],
)
def test_only_prose_is_read(paragraphs, source, prose):
    assert paragraphs(source, "latex") == prose


@pytest.mark.parametrize(
    "middle",
    [
        "\\begin{lstlisting}\n\\begin{document}\n\\end{document}\n\\end{lstlisting}",
        "\\begin{demo}\n\\begin{document}\n\\end{document}\n\\end{demo}",
        "\\verb|\\begin{document}| \\verb|\\end{document}|",
        "\\newcommand{\\start}{\\begin{document}}",
        "\\begin{align} x \\ea\n\n",
        "\\begin{tikzpicture} x \\etp\n\n",
        "\\begin{verbatim} x\n\n",
        "\\iffalse x\n\n",
        "\\def\\go{\\begin{equation}}\\newcommand{\\stop}{\\end{equation}}\\go x \\stop",
    ],
)
def test_nothing_hides_the_rest_of_a_file(paragraphs, middle):
    rest = "\\begin{align} x \\end{align}\\begin{tikzpicture} x \\end{tikzpicture}"
    words = " ".join(paragraphs(f"Before {middle} After {rest}", "latex")).split()
    assert [word for word in words if word.isalpha()] == ["Before", "After"]


@pytest.mark.parametrize(
    ("source", "safe"),
    [
        (r"\shell{tar the fiel now}", False),
        (r"\begin{box}[Some fiel]\end{box}", False),
        (r"\begin{theorem}[Some fiel]\end{theorem}", True),
        (r"\emph{tar the fiel now}", True),
        (r"\shell{tar it all now} fiel", True),
    ],
)
def test_what_may_be_a_key_is_reported_but_not_fixed(findings_on, source, safe):
    (found,) = findings_on(prose_of(source, "latex"), "fiel", "file")
    assert found.safe == safe


def test_a_fix_does_not_lengthen_the_name_of_a_macro(fixed):
    assert fixed("\\TeX 文書", "latex", "(?<=`)(?= )", "の") == "\\TeX 文書"
    assert fixed("\\TeX{} 文書", "latex", "(?<=`)(?= )", "の") == "\\TeX{}の 文書"
