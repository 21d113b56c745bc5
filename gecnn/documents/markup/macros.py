"""What the common macros and environments of LaTeX do to prose."""

import re

INLINE = (
    dict.fromkeys(
        "emph textbf textit textsl textsc textsf textrm textup textmd textnormal textgt textmc "
        "text underline uline mbox fbox hbox enquote alert hl centerline MakeUppercase".split(),
        0,
    )
    | dict.fromkeys("href textcolor colorbox parbox raisebox scalebox hyperlink".split(), 1)
    | dict.fromkeys("multicolumn multirow resizebox fcolorbox".split(), 2)
    | {"hyperref": 0}
)
"""The sentence runs on into an argument, after this many others."""
HEADINGS = frozenset(
    "title subtitle part chapter section subsection subsubsection paragraph subparagraph "
    "frametitle framesubtitle abstract".split()
)
IN_PREAMBLE = re.compile(
    r"\\[\\%]|(?P<comment>%)"
    r"|(?P<prose>\\(?:title|subtitle|abstract)(?![A-Za-z@])|\\begin\{abstract\})"
    r"|(?P<definition>\\(?:[gex]?def|let|(?:re)?new(?:command|environment))(?![A-Za-z@]))"
)
"""What is not passed over before `\\begin{document}`."""
ASIDES = frozenset("footnote footnotetext endnote marginpar thanks todo caption subcaption".split())
BREAKS = frozenset(
    "item par newpage clearpage cleardoublepage maketitle tableofcontents listoffigures "
    "listoftables appendix frontmatter mainmatter backmatter hline toprule midrule bottomrule "
    "bigskip medskip smallskip printbibliography titlepage tabularnewline".split()
)
DEFINITIONS = (
    dict.fromkeys(
        "def gdef edef xdef newcommand renewcommand providecommand DeclareMathOperator "
        "DeclareRobustCommand setlength addtolength".split(),
        1,
    )
    | dict.fromkeys("NewDocumentCommand RenewDocumentCommand".split(), 2)
    | {"let": 0}
)
"""This many arguments follow the macro that they define."""
SWITCHES = frozenset(
    "bf it em sl sc sf rm tt bfseries itshape slshape scshape sffamily rmfamily ttfamily "
    "normalfont tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge "
    "centering raggedright raggedleft noindent indent protect relax xspace hfill vfill vskip hskip "
    "kern parindent parskip linebreak pagebreak nopagebreak allowbreak footnotemark pause "
    "fi else selectfont makeatletter makeatother sloppy".split()
)
SILENT = (
    dict.fromkeys(
        "label index vspace hspace color input include includeonly includegraphics bibliography "
        "bibliographystyle addbibresource usepackage documentclass pagestyle thispagestyle "
        "pagenumbering nocite phantom cline cmidrule hypersetup lstset graphicspath captionsetup "
        "lstinputlisting selectlanguage author date institute affiliation address sout bibitem "
        "subfile verbatiminput tikzset".split(),
        1,
    )
    | dict.fromkeys(
        "setcounter addtocounter newtheorem fontsize rule inputminted newglossaryentry "
        "markboth import subimport".split(),
        2,
    )
    | dict.fromkeys(
        "addcontentsline newenvironment renewenvironment lstnewenvironment definecolor "
        "newacronym".split(),
        3,
    )
)
"""They print no prose, and take this many arguments."""
REFERENCE = re.compile(
    r"\w*(?:[Cc]ite\w*|ref)|url|nolinkurl|path|texttt|code|lstinline|mintinline|ensuremath"
    r"|foreignlanguage|ruby"
)
"""Each is one noun, whatever its arguments hold."""
SPACES = frozenset([*"\\ ,;:\n\r\t", "newline", "quad", "qquad", "space", "enspace", "thinspace"])
LETTERS = dict(zip("ss o O l L ae AE oe OE aa AA i".split(), "ßøØłŁæÆœŒåÅı", strict=True))
CHARACTERS = (
    {sign: sign for sign in "&%$#_{}"}
    | LETTERS
    | {"ldots": "…", "dots": "…", "textendash": "–", "textemdash": "—", "S": "§", "pounds": "£"}
)
ACCENTS = dict(
    zip(
        "`'^\"~=.bcdHkruv",
        "\u0300\u0301\u0302\u0308\u0303\u0304\u0307\u0331\u0327\u0323\u030b\u0328\u030a\u0306\u030c",
        strict=True,
    )
)

FORMULAS = frozenset(
    "math displaymath equation align alignat flalign gather multline eqnarray dmath "
    "IEEEeqnarray".split()
)
VERBATIM = re.compile(r"(?i)\w*(?:verbatim|listing|code)\w*|minted|python|comment|filecontents")
"""Environments that end at the first `\\end` of their name, whatever they hold."""
LISTING = re.compile(
    r"(?i)\w*picture\w*|tikz\w+|circuitikz|asy(?:def)?|gnuplot|dot2tex|xy|forest|prooftree|alltt"
    r"|sage(?:block|silent|example|commandline)|pyconsole|pyblock|Sinput|Soutput|algorithmic"
    r"|thebibliography|otherlanguage|CCSXML"
)
"""Other environments that hold no prose."""
DECLARE_VERBATIM = frozenset(
    "lstnewenvironment DefineVerbatimEnvironment newtcblisting excludecomment".split()
)
THEOREMS = frozenset(
    "theorem lemma proposition corollary definition example exercise problem remark proof claim "
    "conjecture solution note thm lem prop cor defn".split()
)
"""Their option is a title."""
DECLARE_THEOREM = frozenset("newtheorem declaretheorem spnewtheorem newmdtheoremenv".split())
TABLES = frozenset("tabular tabularx tabulary longtable tblr".split())
TITLED = frozenset("frame block alertblock exampleblock".split())
