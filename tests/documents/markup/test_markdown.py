import pytest

from gecnn.documents.prose import prose_of


@pytest.mark.parametrize(
    ("source", "prose"),
    [
        ('!!! tip inline end "Be *quick*"\n    Run.\n\n    Stop.', ["Be quick", "Run.", "Stop."]),
        ("Before\n???+ faq\n\n\tOpen\n\n        code\n\nAfter", ["Before", "Open", "After"]),
        ('=== "One"\n\n    === "Two"\n\n        Deep\n\n    Less', ["One", "Two", "Deep", "Less"]),
        (
            '1. Step\n\n    !!! note ""\n\n        ```\n        x\n        ```\n        y',
            ["Step", "y"],
        ),
        ("!!! warning Mind the gap\n    Now", ["Mind the gap", "Now"]),
        ("```\n!!! note\n```\n\n    code\n\nTitle\n===", ["Title"]),
        (":::tip[Short cut]\nTurn left\n:::\nOn", ["Short cut", "Turn left", "On"]),
        ("::: pkg.mod\n    members: all\n\n::: {.aside}\nAside\n:::", ["Aside"]),
        ("/// details | More\n    open: true\nText\n///", ["More", "Text"]),
        ("Term\n:   Meaning\n\n    More", ["Term", "Meaning", "More"]),
        ('--8<-- "parts/intro"\n(my-label)=\nSee {ref}`x`', ["See `x`"]),
        ("Hit ++ctrl+del++ :thumbs-up: at 1:30:00", ["Hit `code` `code` at 1:30:00"]),
        ("[Go](u){ .button } [it][site.key]{ data-x }", ["Go [it]"]),
        ("In ${HOME} <% if a_b_ %>or<% end %>so", ["In `code` or so"]),
        ("{% highlight c %}\nint a;\n\nint b;\n{% endhighlight %}\nOn", ["`code`", "On"]),
        ("\\begin{align}\na &= b\n\\end{align}\n\n\\[ ab \\] \\[ab\\]", ["`code`", "`code` [ab]"]),
        ('<div translate="no">\n\nName\n\n</div>\n\nOn', ["On"]),
        ('<div translate="no">\n\nNever closed', ["Never closed"]),
        ('A <img alt="red fox" src="f.png"> ran', ["A `code` ran", "red fox"]),
    ],
)
def test_what_site_generators_add(paragraphs, source, prose):
    assert paragraphs(source, "markdown") == prose


@pytest.mark.parametrize(
    ("front", "prose"),
    [
        ("---\ntitle: Top # note\nslug: a b\nseo:\n  title: c\n---", ["Top"]),
        ("---\ndescription: One\n  two\ntags: [a]\n---", ["One two"]),
        ("---\ndescription: >-\n  One\n  two\n\n  Six\nid: a\n---", ["One two", "Six"]),
        ("---\ntitle: 'It''s `on`'\nsummary: \"\\\"Caf\\u00e9\\\"\"\n---", ["It's `on`", '"Café"']),
        ("---\ntitle:\n  en: One\ndescription: *shared\nsummary: [a]\n---", []),
        ("+++\ntitle = \"One\"\nsummary = '''\nIt's'''\n[a]\ntitle = 'b'\n+++", ["One", "It's"]),
    ],
)
def test_the_title_and_description_in_front_matter(paragraphs, front, prose):
    assert paragraphs(f"{front}\nBody", "markdown") == [*prose, "Body"]


@pytest.mark.parametrize(
    ("source", "written"),
    [
        ("---\ntitle: 'We {}'\n---\n", "can''t_s"),
        ("---\ntitle: We all {}\n---\n", "can't_s"),
        ("+++\ntitle = 'We {}'\n+++\n", "cant"),
        ("<p>\nWe {}\n</p>", "can't_s"),
        ("A <img alt='We {}'>", "can&#39;t_s"),
        ("<hr>\n\nWe <img alt='so'> {}", "can't\\_s"),
    ],
)
def test_a_fix_is_written_in_the_syntax_of_its_place(fixed, source, written):
    assert fixed(source.format("cant"), "markdown", "cant", "can't_s") == source.format(written)


@pytest.mark.parametrize(
    ("source", "safe"),
    [
        ("A [big lnik].\n\n[big lnik]: u", False),
        ("A [big lnik][].\n\n[BIG LNIK]: u", False),
        ("A ![lnik]\n\n[lnik]: u", False),
        ("A [lnik] that another file defines", False),
        ("A [lnik][key].\n\n[key]: u", True),
        ("A [lnik](u)", True),
        ("# The `a` lnik\n\n[Up](#the-a-lnik)", False),
        ("The lnik\n---\n\n<a href='#the-lnik_1'>Up</a>", False),
        ("# The lnik {#top}\n\n[Up](#top)", True),
        ("# The lnik\n\n[Down](#other)", True),
        ("---\ntitle: lnik\n---\n", False),
    ],
)
def test_a_word_that_a_link_depends_on_is_reported_but_not_fixed(findings_on, source, safe):
    (found,) = findings_on(prose_of(source, "markdown"), "lnik", "link")
    assert (found.safe, found.suggestions[0].text) == (safe, "link")


def test_a_fix_does_not_begin_a_list(fixed):
    assert fixed("Take\n  the 1. step", "markdown", "the ", "") == "Take\n  the 1. step"
    assert fixed("Take\nthe one step", "markdown", "the ", "") == "Take\none step"
