"""What the directives of docutils, Sphinx and their common extensions hold."""

from __future__ import annotations

from enum import Enum, auto


class Holds(Enum):
    PROSE = auto()
    """Both the argument and the body."""
    VERSION = auto()
    """A version number, then prose."""
    BODY = auto()
    """A signature, path or condition, then a body of prose."""
    CODE = auto()
    UNKNOWN = auto()


_NAMES = {
    Holds.PROSE: "admonition attention caution danger error hint important note tip warning "
    "seealso todo topic sidebar rubric centered epigraph highlights pull-quote compound header "
    "footer table list-table contents hlist glossary replace dropdown card grid-item-card",
    Holds.VERSION: "versionadded versionchanged versionremoved deprecated version-added "
    "version-changed version-removed version-deprecated",
    Holds.BODY: "attribute class classmethod cmdoption confval container data decorator "
    "decoratormethod describe enum enumerator envvar exception figure function grid grid-item "
    "group-tab ifconfig macro member method module object only option property staticmethod "
    "struct tab tab-item tab-set tabs type union var autoattribute autoclass autodata "
    "autoexception autofunction automethod automodule",
    Holds.CODE: "autosummary bibliography code code-block code-tab codeauthor currentmodule "
    "default-role digraph doctest graph graphviz highlight image include index ipython "
    "jupyter-execute literalinclude math mermaid meta moduleauthor parsed-literal plot "
    "productionlist program program-output prompt raw role sectionauthor sourcecode "
    "tabularcolumns testcleanup testcode testoutput testsetup tikz toctree uml unicode",
}
_HOLDS = {name: holds for holds, names in _NAMES.items() for name in names.split()}

PROSE_OPTIONS = frozenset({"alt", "caption", "synopsis", "subtitle"})
PROSE_FIELDS = frozenset(
    "abstract arg argument cvar except exception ivar key keyword param parameter raise raises "
    "return returns var yield yields".split()
)
CODE_FIELDS = frozenset("author authors contact kwtype meta rtype type vartype ytype".split())


def holds(name: str) -> Holds:
    """A domain, as in `py:function`, makes no difference."""
    name = name.rpartition(":")[2].lower()
    describes_code = name.endswith(("function", "method"))  # Such as `coroutinemethod`.
    return _HOLDS.get(name, Holds.BODY if describes_code else Holds.UNKNOWN)
