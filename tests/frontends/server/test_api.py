import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import pytest

ESSAY = (Path(__file__).parents[3] / "examples/essay.txt").read_text("utf-8")


def findings(http, text, **fields):
    body = json.dumps({"text": text, **fields})
    response = http.post("/api/check", content=body, headers={"content-type": "application/json"})
    assert response.status_code == 200, response.text
    return response.json()["findings"]


def test_findings_are_those_of_the_library(http, checker):
    text = "😀 It was a beautifull day.\r\n\r\n彼は私弟です。"
    assert findings(http, text) == list(map(asdict, checker.check(text))) != []


def test_a_long_text_has_the_findings_of_its_parts(http):
    one, many = findings(http, ESSAY), findings(http, f"{ESSAY}\n" * 10)
    assert [(f["start"], f["line"], f["text"]) for f in many] == [
        (f["start"] + i * (len(ESSAY) + 1), f["line"] + i * (ESSAY.count("\n") + 1), f["text"])
        for i in range(10)
        for f in one
    ]


def test_clients_at_once_get_the_answers_of_one(http):
    asked = [(text, lang) for text in ESSAY.split("\n\n") for lang in ("en-US", "auto")] * 2

    def ask(pair):
        return [(f["start"], f["text"]) for f in findings(http, pair[0], lang=pair[1])]

    with ThreadPoolExecutor(16) as clients:
        assert list(clients.map(ask, asked)) == list(map(ask, asked))


def test_options(http):
    text = "A `becuase` is a **beautifull** colour.\n\n私は牛乳が飲みます。"

    def flagged(**fields):
        return [f["text"] for f in findings(http, text, syntax="markdown", **fields)]

    assert flagged(checks=["spelling", "particle"]) == ["beautifull", "が"]
    assert flagged(checks=["spelling", "particle"], lang="en-US") == ["beautifull", "colour"]
    assert flagged(checks=["spelling", "particle"], ignore=["spelling/typo"]) == ["が"]
    assert flagged(checks=["spelling", "particle"], words=["Beautifull"]) == ["が"]
    assert flagged(checks=[]) == []
    assert len(findings(http, ESSAY, min_confidence=0.01)) > len(findings(http, ESSAY))


def test_half_a_surrogate_pair_and_controls_do_no_harm(http):
    text = "It was \ud83d a \x00 beautifull day.\n\n牛乳が\udc00飲みます。"
    found = findings(http, text)
    assert "beautifull" in [f["text"] for f in found]
    assert all(text[f["start"] : f["end"]] == f["text"] for f in found)


def test_suggest_gives_the_librarys_words(http, checker):
    text = "😀 We had a big talk about it."
    answer = http.post("/api/suggest", json={"text": text, "start": 11, "end": 14, "top": 3})
    expected = list(map(asdict, checker.suggest(text, 11, 14, top=3)))
    assert answer.json() == {"suggestions": expected} and len(expected) == 3


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("check", {}, "text: Field required"),
        ("check", [], "send a JSON object"),
        ("check", {"text": 1}, "text: "),
        ("check", {"text": "", "language": "en"}, "language: "),
        ("check", {"text": "", "lang": "de"}, "no language 'de'"),
        ("check", {"text": "", "checks": ["style"]}, "no check 'style'"),
        ("check", {"text": "", "ignore": ["spelling/x"]}, "no rule 'spelling/x'"),
        ("check", {"text": "", "syntax": "rtf"}, "no syntax 'rtf'"),
        ("check", {"text": "", "min_confidence": 2}, "min_confidence: "),
        ("check", {"text": "> " * 5000 + "a", "syntax": "markdown"}, "nest"),
        ("check", {"text": "", "words": ["x" * 101]}, "words: "),
        ("fix", {"name": "a.md", "content": "é!"}, "Base64"),
        ("fix", {"name": "a.docx", "content": "YWJj"}, "a.docx is damaged"),
        ("fix", {"name": "a.png", "content": "iVBORw0KGgoAAAAN"}, "a.png"),
        ("suggest", {"text": "牛乳です。", "start": 0, "end": 2}, "only for English"),
        ("suggest", {"text": "a cat", "start": 2, "end": 9}, "no slice"),
        ("suggest", {"text": "a cat", "start": 2, "end": 5, "check": "x"}, "choose from"),
    ],
)
def test_a_bad_request_names_its_cause(http, route, body, cause):
    response = http.post(f"/api/{route}", json=body)
    assert response.status_code == 400 and cause in response.json()["error"]


def test_health_and_openapi(http, checker):
    health = http.get("/health").json()
    assert (health["status"], health["checks"]) == ("ok", list(checker.checks))
    described = http.get("/openapi.json").json()
    routes = {"/api/check", "/api/fix", "/api/suggest", "/health", "/v2/check", "/v2/languages"}
    assert described["paths"].keys() == routes
    fields = described["components"]["schemas"]["Finding"]["properties"]
    assert fields.keys() == findings(http, "It was beautifull.")[0].keys()


def test_sentences_in_another_language_are_named(http):
    text = "# Notes\n\nThe word `x` is fine here.\n\n- Wir melden uns *morgen* bei Ihnen."
    (own,) = http.post("/api/check", json={"text": text, "syntax": "markdown"}).json()["unchecked"]
    assert own == {"start": text.index("Wir"), "end": len(text), "language": "German"}


def test_a_term_is_reported_once_though_its_uses_lie_far_apart(http, checker):
    line = "Please open the windoqw of the kitchen.\n\n"
    text = line + "It is fine.\n\n" * 400 + line
    assert findings(http, text) == list(map(asdict, checker.check(text)))
    assert [(f["start"], f["safe"]) for f in findings(http, text)] == [(16, False)]
