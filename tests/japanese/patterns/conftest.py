import pytest

from gecnn.japanese.patterns import RuleSet


@pytest.fixture
def read(tmp_path):
    """The rule set in a file with this text."""

    def rule_set(text):
        (tmp_path / "own.rules").write_text(text, "utf-8", newline="")
        return RuleSet.read([tmp_path / "own.rules"])

    return rule_set
