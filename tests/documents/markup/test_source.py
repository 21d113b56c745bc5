import ast
import io
import shutil
import subprocess
import tokenize

import pytest

from gecnn import InputError
from gecnn.documents.files import decode
from gecnn.documents.markup.source import lexing
from gecnn.documents.markup.source.languages import PROGRAMMING_LANGUAGES
from gecnn.documents.prose import prose_of

SPANS = ["`~`", "``~``", "old_kettle", "stove.boil()", "'~'", '"~" too', r"a\n", "*~*", "é"]
PYTHON = [
    *("# §\n# §", "x¤ = '~ # ~'  # §", 'def f¤():\n    """§.\n\n    §\n    """', "'~'", '"~"'),
    *("class K¤:\n    r'''§'''", 'y¤ = """\n~\n# ~\n"""', 'print(\n    """~"""\n)', 'b"""~"""'),
    *('z¤ = \\\n    """~"""', '"""~ %s""" % 1', 'f"""~ {1}"""', '"""~""".split()', "#: §"),
    *('d¤ = {\n    1:\n    """~""",\n}', "w¤ = []  # type: list[kettle]", '"~" "~"', "# x = '~'"),
    'def g¤():\n    """§\n\n    >>> g(kettle)\n    the stove\n    """',
]
C = [
    *("// §\n// §", "/* § */", "/**\n * §\n * §\n */", "int a¤; /* ~*/ int b¤; //~"),
    *('char *s¤ = "~ /* ~ */ // ~";', "char c¤ = '\"'; // §", '#define M¤ "~" /* § */'),
    *('char *t¤ = "~\\\n// ~";', "#if 0\n~\n#endif", 'char *u¤ = "\\" // ~";'),
]


def line_marker(syntax):
    pattern = PROGRAMMING_LANGUAGES[syntax].line
    return "#" if pattern.startswith("#") else pattern[:2]


def python_skeleton(source):
    """The tree without its docstrings, the lines of the comments, and the doctests."""
    tree, examples = ast.parse(source, type_comments=True), []
    for node in ast.walk(tree):
        text = isinstance(node, ast.Expr) and getattr(node.value, "value", None)
        if isinstance(text, str):
            examples.append(text.partition(">>>")[2])
            node.value.value = ""
    tokens = tokenize.generate_tokens(io.StringIO(source, newline=None).readline)
    return ast.dump(tree), [(token.type, token.start[0]) for token in tokens], examples


@pytest.mark.parametrize("seed", range(40))
def test_python_reads_the_same_program_after_fixing(composed, rewritten, seed):
    source = composed(PYTHON, SPANS, seed, 16)
    after = rewritten(source, "python", seed)
    assert after != source
    assert python_skeleton(after) == python_skeleton(source)


@pytest.mark.skipif(not shutil.which("cpp"), reason="needs the C preprocessor")
@pytest.mark.parametrize("syntax", ["c", "cpp"])
def test_the_preprocessor_reads_the_same_program_after_fixing(composed, rewritten, syntax):
    source = composed(C, SPANS, 0, 200)
    after = rewritten(source, syntax, 0)
    assert after != source
    before, after = (
        subprocess.check_output(["cpp", "-dD"], input=text.encode()) for text in (source, after)
    )
    assert after == before


@pytest.mark.parametrize("syntax", PROGRAMMING_LANGUAGES)
def test_each_language_has_comments_and_strings(paragraphs, syntax):
    language = PROGRAMMING_LANGUAGES[syntax]
    line = line_marker(syntax)
    opener, closer = language.block or (line, "")
    source = "<?php\n" * (syntax == "php") + f"{opener} It is one. {closer}\n\n"
    if syntax == "ruby":
        source = f"{opener}\nIt is one.\n{closer}\n"
    if syntax == "css":
        source += 'a { content: "/* not this */" } /* It is two. */'
    else:
        source += f'x = "{line} not this";\n{line} It is\n{line} two.'
    assert paragraphs(source, syntax) == ["It is one.", "It is two."]


@pytest.mark.parametrize(
    ("syntax", "source", "prose"),
    [
        ("python", "#!/bin/env python\n# -*- coding: utf-8 -*-\n# SPDX-License-Identifier: X", []),
        ("python", "# Copyright 2020 Ann\nimport a  # noqa: F401\n# pylint: disable=all", []),
        ("python", "# import os\n# for a in b:\n#     c = d('the e')\n#     return c", []),
        (
            "python",
            "# Calls os.walk, doIt, 'ns' or a_b.",
            ["Calls `os.walk`, `doIt`, `ns` or `a_b`."],
        ),
        ("python", "a = 1  # It is so.  # type: ignore", ["It is so."]),
        ("python", '"""Do.\n\n>>> f(a)\nout put\n\nSo::\n\n    ls al\n"""', ["Do.", "So::"]),
        ("python", '"""Do.\n\nArgs:\n    num (int): A size.\n"""', ["Do.", "Args:", "A size."]),
        (
            "python",
            '"""\nnum : int\n    A size.\n:param n: One.\n:type n: a"""',
            ["A size.", "One."],
        ),
        ("python", '"""Do.\n\nUsage:\n  tool add <name>\n"""', ["Do."]),
        ("python", 'f(\n"""Not this."""\n)\nA = 1\n"""But this."""', ["But this."]),
        (
            "java",
            "/**\n * A {@code b}.<p>\n * @param n the size\n * @see X\n */",
            ["A `code`.", "the size"],
        ),
        ("javascript", "/**\n * @returns {A} The sum.\n * @example\n * add one\n */", ["The sum."]),
        ("javascript", "a = /\\/*b/; c = `\n// d`; // eslint-disable-line", []),
        (
            "rust",
            "//! A crate.\n\n/// Do.\n/// ```\n/// let a\n/// ```\nfn a() {}",
            ["A crate.", "Do."],
        ),
        ("go", '//go:build linux\n\n/*\nint the;\nvoid\n*/\nimport "C"\n\n// Output:\n// a b', []),
        (
            "python",
            '"""\nA\n~~~\nIt calls\nf(a) at the end of it."""',
            ["A", "It calls `f(a)` at the end of it."],
        ),
        ("c", "/* See `struct a' and `b'. */", ["See `code` and `code`."]),
        ("python", "# By Zoë-Lu\u0301z, in a_é.", ["By Zoë-Lu\u0301z, in `code`."]),
        ("shell", "cat <<E\n# not this\nE\necho a#b $# # But this.", ["But this."]),
        ("c", "#include <a.h>\n/* 値を返す。 */\n// if (a) {\n//   b(c);\n// }", ["値を返す。"]),
    ],
)
def test_only_prose_is_read(paragraphs, syntax, source, prose):
    assert paragraphs(source, syntax) == prose


@pytest.mark.parametrize(
    ("syntax", "frame"),
    [
        ("cpp", 'auto a = R"x("%s)x";'),
        ("csharp", 'var a = @"%s";'),
        ("csharp", 'var a = $@"{b}%s";'),
        ("csharp", 'var a = """%s""";'),
        ("csharp", 'var a = $"""%s""";'),
        ("dart", "var a = '''%s''';"),
        ("go", "var a = `%s`"),
        ("haskell", "a = [r|%s|]"),
        ("java", 'String a = """%s""";'),
        ("javascript", "a = `${b(`%s`)}`"),
        ("javascript", "a = <p><b>c</b>{`%s`}</p>"),
        ("javascript", "a = <pre>%s</pre>"),
        ("julia", 'a = """%s"""'),
        ("kotlin", 'val a = """%s"""'),
        ("lua", "a = [==[%s]==]"),
        ("php", "<?php $a = <<<E%sE;\n"),
        ("php", "<?php $a = <<<'E'%s  E;\n"),
        ("php", "<?php ?>%s"),
        ("python", 'a = f"""{b["c"]}%s"""'),
        ("r", 'a <- "%s"'),
        ("r", 'a <- r"("%s)"'),
        ("ruby", "a = <<~E%sE\n"),
        ("ruby", "a(<<-'E', 1)%s  E\n"),
        ("ruby", "a = %%q(%s)"),
        ("ruby", "__END__%s"),
        ("rust", 'let a = r#""%s"#;'),
        ("scala", 'val a = s"""%s"""'),
        ("shell", "a='%s'"),
        ("shell", 'cat <<"E" | b%sE\n'),
        ("shell", "cat > a <<-'E'%s\tE\n"),
        ("shell", "cat <<E\nSEE%sE\n"),
        ("shell", "cat <<\\E%sE\n"),
        ("shell", 'a="$(cat <<E%sE\n)"'),
        ("sql", "SELECT '%s';"),
        ("sql", "SELECT $a$%s$a$;"),
        ("swift", 'let a = """\n"%s"""'),
        ("swift", 'let a = #"""%s"""#'),
        ("typescript", "const a: B<C> = `%s`"),
    ],
)
def test_a_string_of_several_lines_is_never_fixed(fixed, syntax, frame):
    source = frame % f"\n{line_marker(syntax)} It is the wrod.\n"
    assert fixed(source, syntax, "wrod", "word") == source


def test_a_name_in_the_code_is_no_typo(safety):
    source = "# Add the wrod to it.\n"
    assert safety(source, "python", "wrod") == [(1, True)]
    assert safety(source + "wrod = 1", "python", "wrod") == []
    assert safety(source + "old_wrod = 1", "python", "wrod") == [(1, False)]


@pytest.mark.parametrize(
    ("syntax", "source", "meant"),
    [
        ("python", "# wrod", "word"),
        ("python", '# It prints "a wrod" here.', "word"),
        ("python", "'It is the wrod here.'", "word's"),
        ("python", "'''It is the wrod'''", "words'"),
        ("python", '"""It is the wrod here."""', '"""'),
        ("python", '"""It is the wrod here."""', "a\\N"),
        ("python", "# It is the wrod here.", "a\nb"),
        ("c", "/* It is the wrod here. */", "*/"),
        ("c", "a = b + ';\n// It is the wrod here.", "word"),
    ],
)
def test_a_fix_that_might_break_the_program_is_left(safety, syntax, source, meant):
    assert [safe for _, safe in safety(source, syntax, "wrod", meant)] == [False]


def test_two_lines_of_a_comment_are_never_joined(findings_on):
    source = "# This line is long, and says some\n# thing."
    (finding,) = findings_on(prose_of(source, "python"), "some thing", "something")
    assert (finding.safe, finding.suggestions) == (False, [])


def test_comments_silence(safety):
    lines = ["# Q  # gecnn: ignore", "# Q", "# gecnn: ignore", "a = 1  # Q", "# gecnn: off"]
    source = "\n".join([*lines, '"""Q"""', "# gecnn: on", "# Q"])
    assert [line for line, _ in safety(source, "python", "Q")] == [2, 8]


def test_a_declared_encoding_is_obeyed():
    source = "#!/usr/bin/python\n# -*- coding: koi8-r -*-\n# Ёж"
    assert decode(source.encode("koi8-r"), "a.py").text == source


def test_generated_code_is_refused():
    with pytest.raises(InputError, match="line 2 is over 10,000 characters"):
        prose_of("\n" + "a;" * 6000, "javascript")


def test_a_lexer_that_runs_past_its_allowance_is_stopped(monkeypatch):
    monkeypatch.setattr(lexing, "_SPARE_SECONDS", -1)
    with pytest.raises(InputError, match="near line 1 takes too long"):
        prose_of("a = 1", "python")
