import pytest

from gecnn.documents.prose import prose_of


@pytest.mark.parametrize(
    ("source", "prose"),
    [
        ("Hi <%= a > b %>, <% if c %>come<% else %>go<%# d %>.", ["Hi `code`, come go."]),
        ("<?xml version='1.0'?>Hi <?= $a->b ?> <? if ($c > 1): ?>there", ["Hi `code` there"]),
        ("Pay ${ sum({a: 1}) } or $5 {# note #}{% if a % 2 %}", ["Pay `code` or $5 `code`"]),
        ('<a href="<%= url("x") %>" <% if a > b %>hidden<% end %>>Go</a>', ["Go"]),
        ("Up 5 <% and on", ["Up 5 <% and on"]),
        ('A <img data-alt="no" alt="b &amp; {{ c }} <d>"> e', ["A `code` e", "b & `code` <d>"]),
        ('<img translate=no alt="a"><pre><img alt="b"></pre>', ["`code`"]),
        ('<p title="say translate=no">Text', ["Text"]),
        (
            "<p translate=no>a<b>b<h2>One</h2><p translate=no>c<button>d</button><p>Two",
            ["One", "Two"],
        ),
        ("<ul><li translate=no>a<ul><li>b</ul><p>c<li>One</ul>", ["One"]),
        ("<ul><li><p translate=no>a</li>One</ul>", ["One"]),
        ("<dl><dt translate=no>a<dd>One<dt>Two</dl>", ["One", "Two"]),
        ("<table><tr translate=no><td>a<td>b<tr><th translate=no>c<td>One</table>", ["One"]),
        ("<select><option translate=no>a<option>One</select>", ["One"]),
        ("<ruby>山<rt>やま<rb>道<rt>みち</ruby>だ", ["山道だ"]),
        ("<my-card translate=no><p>a</p><p>b</p></my-card>One", ["One"]),
    ],
)
def test_only_prose_is_read(paragraphs, source, prose):
    assert paragraphs(source, "html") == prose


@pytest.mark.parametrize(
    ("tag", "written"),
    [
        ('<img alt="{}">', "a &quot;b&quot; c"),
        ("<img alt='{}'>", 'a "b" c'),
        ("<img alt={}>", "ab"),
    ],
)
def test_a_fix_stays_inside_its_attribute(fixed, tag, written):
    assert fixed(tag.format("ab"), "html", "ab", 'a "b" c') == tag.format(written)


def test_a_comment_of_a_template_silences(findings_on):
    source = "Q {# gecnn: ignore #}\nQ <%# gecnn: ignore %>\nQ"
    assert [found.line for found in findings_on(prose_of(source, "html"), "Q", "R")] == [3]
