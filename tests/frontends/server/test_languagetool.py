import json

import language_tool_python
import pytest

from gecnn.frontends.server.service import Service

SLIP = "It was a beautifull day."
PARTICLE = "毎朝、牛乳が飲みます。"
MISSING = "彼は私弟です。"


@pytest.fixture
def tool(http, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with language_tool_python.LanguageTool("en-US", remote_server=str(http.base_url)) as client:
        yield client


def matches(http, **fields):
    response = http.post("/v2/check", data={"language": "auto", **fields})
    assert response.status_code == 200, response.text
    return response.json()["matches"]


def slice_utf16(text, place):
    start, end = place["offset"], place["offset"] + place["length"]
    return text.encode("utf-16-le")[2 * start : 2 * end].decode("utf-16-le")


def test_the_real_client_corrects_text_with_emoji(tool):
    text = "😀👍🏽 It was a beautifull day.\r\n\r\nWe 🎉 left becuase it rained."
    fixed = text.replace("beautifull", "beautiful").replace("becuase", "because")
    assert tool.correct(text) == fixed
    first = tool.check(text)[0]
    assert (first.category, first.rule_issue_type) == ("TYPOS", "misspelling")


def test_the_real_client_corrects_japanese_and_inserts(tool):
    tool.language = "ja-JP"
    assert tool.correct(f"🐈{PARTICLE}{MISSING}") == "🐈毎朝、牛乳を飲みます。彼は私の弟です。"
    assert [m.matched_text for m in tool.check(MISSING)] == ["私"]


def test_the_real_client_switches_rules_and_categories(tool):
    text = f"{SLIP} We didnt go."
    typo, apostrophe = (m.rule_id for m in tool.check(text))
    tool.disabled_rules = {typo}
    assert [m.rule_id for m in tool.check(text)] == [apostrophe]
    tool.disabled_rules = set()
    tool.disable_spellchecking()
    assert not [m for m in tool.check(text) if m.category == "TYPOS"]
    tool.enable_spellchecking()
    tool.enabled_rules, tool.enabled_rules_only = {typo}, True
    assert [m.rule_id for m in tool.check(text)] == [typo]


def test_the_real_client_sees_a_refusal(tool):
    tool.enabled_rules_only = True
    with pytest.raises(language_tool_python.exceptions.LanguageToolError, match="enabledOnly"):
        tool.check(SLIP)


def test_offsets_and_context_count_utf16_units(http):
    text = f"😀 One day. {'𠮷' * 3}\n\nOh 😀, it was a beautifull day, becuase it was."
    found = matches(http, text=text)
    assert [slice_utf16(text, m) for m in found] == ["beautifull", "becuase"]
    assert [slice_utf16(m["context"]["text"], m["context"]) for m in found] == [
        "beautifull",
        "becuase",
    ]
    assert found[0]["sentence"] == text.split("\n\n")[1]


def test_get_gives_what_post_gives(http):
    answer = http.get("/v2/check", params={"language": "auto", "text": SLIP + PARTICLE}).json()
    assert answer["matches"] == matches(http, text=SLIP + PARTICLE) != []


def test_markup_is_not_checked_but_counts_in_offsets(http):
    parts = [
        {"markup": '<p class="becuase 😀">'},
        {"text": "It was a "},
        {"markup": "<b>"},
        {"text": "beautifull"},
        {"markup": "</b>"},
        {"text": " day"},
        {"markup": "</p><p>", "interpretAs": "\n\n"},
        {"markup": "<i>"},
        {"text": "彼は私"},
        {"markup": "</i>"},
        {"text": "弟です。"},
    ]
    source = "".join(part.get("text") or part["markup"] for part in parts)
    typo, missing = matches(http, data=json.dumps({"annotation": parts}))
    assert slice_utf16(source, typo) == "beautifull"
    change = slice_utf16(source, missing), missing["replacements"][0]["value"]
    assert change in [("私", "私の"), ("弟", "の弟")]
    assert len(matches(http, data=json.dumps({"text": SLIP}))) == 1


@pytest.mark.parametrize(
    ("fields", "flagged"),
    [
        ({"language": "en-US"}, ["colour"]),
        ({"language": "en-gb"}, ["center"]),
        ({"language": "en-AU"}, []),
        ({}, []),
        ({"preferredVariants": "de-DE,en-GB"}, ["center"]),
        ({"language": "ja"}, []),
    ],
)
def test_the_language_chooses_the_dialect(http, fields, flagged):
    text = "I like the colour of the center."
    assert [slice_utf16(text, m) for m in matches(http, text=text, **fields)] == flagged


def test_auto_reports_the_main_language_and_checks_both(http):
    fields = {"language": "auto", "preferredVariants": "en-US", "text": f"{PARTICLE * 3} {SLIP}"}
    answer = http.post("/v2/check", data=fields).json()
    assert answer["language"]["code"] == answer["language"]["detectedLanguage"]["code"] == "ja-JP"
    assert len(answer["matches"]) == 4


@pytest.mark.parametrize(
    ("fields", "left"),
    [
        ({"enabledCategories": "GRAMMAR", "enabledOnly": "true"}, ["が"]),
        ({"enabledCategories": "GRAMMAR"}, ["beautifull", "が"]),
        ({"disabledCategories": "particle"}, ["beautifull"]),
        ({"disabledCategories": "TYPOS,GRAMMAR", "enabledRules": "PARTICLE_WRONG"}, ["が"]),
        ({"disabledRules": "SOME_OTHER_SERVERS_RULE"}, ["beautifull", "が"]),
        ({"mode": "textLevelOnly"}, []),
    ],
)
def test_categories(http, fields, left):
    text = f"{SLIP}\n\n{PARTICLE}"
    assert [slice_utf16(text, m) for m in matches(http, text=text, **fields)] == left


def test_every_listed_language_is_taken(http):
    codes = {row[key] for row in http.get("/v2/languages").json() for key in ("code", "longCode")}
    assert {"en-US", "en-GB", "ja-JP", "ja"} <= codes
    assert all(matches(http, text="", language=code) == [] for code in codes)


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ("text=a", "language is missing"),
        ("text=a&language=de", "no language 'de'"),
        ("language=en", "text or data is missing"),
        ("language=en&text=a&data={}", "exclude each other"),
        ("language=en&text=caf%E9", "UTF-8"),
        ("language=en&data={", "must be JSON"),
        pytest.param("language=en&data=" + "[" * 100_000, "must be JSON", id="nested"),
        ('language=en&data={"annotation":[{"text":1}]}', "each annotation"),
        ('language=en&data={"annotation":[{"text":"a","markup":"b"}]}', "each annotation"),
    ],
)
def test_a_bad_request_gets_one_line(http, form, cause):
    response = http.post("/v2/check", content=form)
    assert response.status_code == 400
    assert response.text.startswith("Error: ") and response.text.count("\n") == 1
    assert cause in response.text


@pytest.mark.parametrize("variants", ["", "en-GB"])
@pytest.mark.parametrize(
    "text", ["Завтра мы поедем к бабушке в деревню.", "Kontakt\n\nWir melden uns morgen bei Ihnen."]
)
def test_another_language_has_a_low_confidence_and_no_matches(http, text, variants):
    def ask(text):
        fields = {"language": "auto", "text": text, "preferredVariants": variants}
        answer = http.post("/v2/check", data=fields).json()
        return answer["language"]["detectedLanguage"]["confidence"], len(answer["matches"])

    assert (ask(text), ask(SLIP)) == ((0, 0), (1, 1))
    confidence, n_matches = ask(f"{text}\n\n{SLIP}")
    assert (0.2 < confidence < 0.6, n_matches) == (True, 1)


def test_a_disabled_rule_hides_no_other_and_the_servers_stay_off(serving, tmp_path):
    (tmp_path / "own.rules").write_text('rule: my-own\npattern: ["が"]\n')
    service = Service(rules=[tmp_path / "own.rules"], ignore=["spelling/typo"])

    def ids(**fields):
        return [match["rule"]["id"] for match in matches(http, text=SLIP + PARTICLE, **fields)]

    with serving(service=service) as http:
        assert ids(enabledRules="SPELLING_SPELLER_RULE") == ["MISTYPE_MY_OWN"]
        assert ids(disabledRules="MISTYPE_MY_OWN,OTHER_TOOLS_RULE") == ["PARTICLE_WRONG"]
        assert ids(disabledRules="mistype/my-own") == ["PARTICLE_WRONG"]
