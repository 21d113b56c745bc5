import pytest

from gecnn import OptionError
from gecnn.frontends.settings import Settings


def test_the_nearest_file_that_speaks_of_gecnn_counts(tmp_path):
    inner = tmp_path / "a" / "b"
    inner.mkdir(parents=True)
    (inner / "pyproject.toml").write_text('[project]\ndependencies = ["gecnn"]')
    shared = '[tool.gecnn]\r\nlanguage = "en-GB"\r\ndictionary = "w.txt"\r\nexclude = ["/a/b/"]'
    (tmp_path / "pyproject.toml").write_bytes(shared.encode("utf-16"))
    settings = Settings.find(inner)
    assert settings.load_arguments() == {"lang": "en-GB", "dictionary": (tmp_path / "w.txt",)}
    assert settings.load_arguments(lang="ja", dictionary=(), checks=None)["lang"] == "ja"
    assert settings.excludes(inner / "c.md")
    assert not settings.excludes(tmp_path / "c.md")
    (tmp_path / "gecnn.toml").write_text("min-confidence = 0")
    assert Settings.find(inner).load_arguments() == {"min_confidence": 0}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("lang = en", "is not TOML.*line 1"),
        ('langauge = "en"', "no setting 'langauge'"),
        ('lang = "fr"', "no language 'fr'"),
        ("checks = [1]", "checks must be a list of strings"),
        ("checks = []", "no check"),
        ("max-size = 0", "max-size must be"),
        ("min-confidence = true", "must be a number"),
        ('encoding = "hex"', "no encoding"),
    ],
)
def test_faults_name_the_file(tmp_path, content, cause):
    (tmp_path / "gecnn.toml").write_text(content)
    with pytest.raises(OptionError, match=f"gecnn.toml.*{cause}"):
        Settings.find(tmp_path)
