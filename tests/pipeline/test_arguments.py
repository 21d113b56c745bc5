import pytest

import gecnn


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("checks", 5),
        ("checks", ["spelling", None]),
        ("checks", b"spelling"),
        ("dictionary", 5),
        ("dictionary", [["words.txt"]]),
        ("dictionary", b"words.txt"),
        ("rules", True),
        ("ignore", [5]),
        ("model", None),
        ("unsafe_fixes", "no"),
    ],
)
def test_a_wrong_type_is_one_line_that_names_the_argument(name, value):
    with pytest.raises(gecnn.OptionError, match=rf"^{name} must be .*, not \S+$"):
        gecnn.load(**{name: value})


def test_several_values_may_come_in_any_iterable(tmp_path):
    (tmp_path / "words.txt").write_text("beautifull")
    checker = gecnn.load(checks={"spelling"}, dictionary=tmp_path.glob("*.txt"))
    assert checker.checks == ("spelling",)
    assert checker.correct("The kitchin is beautifull.") == "The kitchen is beautifull."
