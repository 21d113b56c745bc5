"""Follows "Add a check" in docs/architecture.md, with the folder that it describes."""

import json
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

import gecnn.english
from gecnn.frontends.server.admission import Limits
from gecnn.frontends.server.app import make_app
from gecnn.frontends.server.origins import Origins
from gecnn.frontends.server.service import Service
from gecnn.pipeline.registry import specs

EXAMPLES = Path(__file__).parents[2] / "examples"
PAIRS = """We ate bread and cheese.\tWe ate bread and cheese.
It was cold & wet.\tIt was cold and wet.
She works for Hart & Sons.\tShe works for Hart & Sons.
"""
TEXT = "They sell tea & coffee to Webb & Lane."


@pytest.fixture
def model(gecnn_cli, monkeypatch, request):
    # In place of copying the folder into gecnn/english.
    monkeypatch.setattr(gecnn.english, "__path__", [*gecnn.english.__path__, str(EXAMPLES)])
    specs.cache_clear()
    request.addfinalizer(specs.cache_clear)
    Path("pairs.tsv").write_text(PAIRS)
    status, _, err = gecnn_cli(
        "train",
        *("--config-dir", EXAMPLES / "ampersand", "task=ampersand", "run_dir=run"),
        *("data=pairs", "data.path=pairs.tsv", "trainer.steps=60", "trainer.learning_rate=0.2"),
    )
    assert status == 0, err
    assert gecnn_cli("export", "run_dir=run", "out=model")[0] == 0
    return "model"


def test_a_check_from_one_folder_reaches_every_front_end(gecnn_cli, model):
    def report(form):
        return gecnn_cli("check", "--model", model, "--format", form, stdin=TEXT.encode())[1]

    (finding,) = json.loads(report("json"))
    assert (finding["check"], finding["start"], finding["safe"]) == ("ampersand", 14, False)
    assert finding["message"] == "In prose, write “and”."
    assert "A 3 4|||R:CONJ|||and|||" in report("m2")
    assert json.loads(report("sarif"))["runs"][0]["results"][0]["ruleId"] == "ampersand/spell-out"

    app = make_app(Service("en", model=model), Origins("127.0.0.1", ()), Limits(10_000, 4))
    client = TestClient(app, base_url="http://127.0.0.1")
    (match,) = client.post("/v2/check", data={"language": "en", "text": TEXT}).json()["matches"]
    assert match["rule"]["id"] == "AMPERSAND_SPELL_OUT"
    assert '[data-check="ampersand"]' in client.get("/page/checks.css").text
