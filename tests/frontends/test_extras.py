import sys

import pytest


@pytest.mark.parametrize(
    ("command", "module", "extra"),
    [
        ("serve", "fastapi", "serve"),
        ("lsp", "pygls", "serve"),
        ("check --scheduler tcp://127.0.0.1:0", "distributed", "dask"),
    ],
)
def test_a_missing_extra_is_one_line(gecnn_cli, monkeypatch, command, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    status, out, err = gecnn_cli(*command.split(), stdin=b"A text.")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert module in err and f"pip install '.[{extra}]'" in err


@pytest.mark.parametrize("command", ["tag", "dictionary"])
def test_tags_and_words_of_the_accurate_model_need_no_extra(gecnn_cli, monkeypatch, command):
    monkeypatch.setitem(sys.modules, "transformers", None)
    monkeypatch.setattr("gecnn.cascade.hub._loaded", {})
    status, out, err = gecnn_cli(command, "--model", "accurate", stdin=b"It was beautifull.")
    assert (status, err) == (0, "")
    assert "beautiful" in out
