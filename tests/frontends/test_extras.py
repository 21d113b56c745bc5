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
