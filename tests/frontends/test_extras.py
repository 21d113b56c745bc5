import sys

import pytest


@pytest.mark.parametrize(("command", "module"), [("serve", "fastapi"), ("lsp", "pygls")])
def test_a_missing_extra_is_one_line(gecnn_cli, monkeypatch, command, module):
    monkeypatch.setitem(sys.modules, module, None)
    status, out, err = gecnn_cli(command)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert module in err and "pip install '.[serve]'" in err
