import io

import pytest

from gecnn import InputError
from gecnn.documents.dictionaries import Dictionary, DictionaryRow, read_rows, write_rows


def read(tmp_path, text):
    (tmp_path / "words").write_text(text, "utf-8", newline="")
    return Dictionary.read([tmp_path / "words"])


def test_a_word_list_as_people_save_it(tmp_path):
    found = read(tmp_path, "\ufeff# ours\r\n  Zorblat \r\n\r\nO’Dwyer\rfoo bar\nquux/MS\n")
    assert found.accepted == {"zorblat", "o'dwyer", "foo", "bar", "quux"}


@pytest.mark.parametrize("delimiter", ",;\t")
def test_the_papers_csv(tmp_path, delimiter):
    rows = [
        "surface,left,right,cost,tag,stem,class,mark,correction",
        "gizmo,1,1,-80,NN,gizmo,NN,CORR,*",
        "gizmoe,1,1,90,NNS,gizmo,NN,INCO,gizmos",
        "gizmoe,1.0,1,2E+01,NN,gizmo,NN,INCO,gizmo",
    ]
    found = read(tmp_path, "\n".join(rows).replace(",", delimiter))
    assert found == Dictionary(frozenset({"gizmo"}), {"gizmoe": ["gizmo", "gizmos"]})


def test_a_bad_row_is_named(tmp_path):
    with pytest.raises(InputError, match="line 2"):
        read(tmp_path, "a,1,1,0,DT,a,DT,CORR,*\nb,1,1,0,NN,b,NN,INCO,*\n")


def test_rows_round_trip_and_formulas_stay_out():
    row = DictionaryRow("a,b", 1, 1, 5, ",", "ab", ",", "INCO", "ab")
    file = io.StringIO()
    write_rows([row, row._replace(surface="=1+1")], file)
    assert list(read_rows(file.getvalue(), "file")) == [row]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_mecabs_csv(tmp_path, delimiter):
    rows = [
        "表層形,左文脈ID,右文脈ID,コスト,品詞",
        "ほしぞら銀行,1292,1292,-500,名詞,固有名詞,組織,*,*,*,ほしぞら銀行,ホシゾラギンコウ,ホシゾラギンコー",
        "",
        '"Zorb ""X""",,,,名詞,一般',
        "みなも",
    ]
    found = read(tmp_path, "\r\n".join(rows).replace(",", delimiter))
    assert found == Dictionary(frozenset({"ほしぞら銀行", "zorb", "x", "みなも"}))


def test_entries_are_found_in_japanese_text(tmp_path):
    found = read(tmp_path, "ルナ・パーク\nパーク前\n風 の 丘\n入力/出力\nGo\nVue.js入門\n")
    text = "ﾙﾅ･ﾊﾟｰｸ前の風の\n丘でＧｏとGoogleの入力/出力をvue.js入門で学ぶ"
    assert [text[start:end] for start, end in found.spans(text)] == [
        "ﾙﾅ･ﾊﾟｰｸ前",
        "風の\n丘",
        "Ｇｏ",
        "入力/出力",
        "vue.js入門",
    ]
    assert Dictionary().spans(text) == found.spans("") == []


@pytest.mark.parametrize("cost", ["1,200", "1.200", "1\xa0200", "1200.0"])
def test_a_cost_may_have_its_thousands_grouped(cost):
    (row,) = read_rows(f"gizmoe;1;1;{cost};NN;gizmo;NN;INCO;gizmo", "file")
    assert row.cost == 1200


def test_excels_separator_line_is_no_entry(tmp_path):
    assert read(tmp_path, "sep=;\nみなも;1;1;5;名詞\n").accepted == {"みなも"}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("sum,3", "it has 2 of the 9 columns"),
        ("dgo,1,1,n/a,NN,dog,NN,INCO,dog", "columns 2 to 4 take numbers, not 'n/a'"),
        ("dgo,1,inf,0,NN,dog,NN,INCO,dog", "columns 2 to 4 take numbers, not 'inf'"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(tmp_path, row, cause):
    (path := tmp_path / "a.csv").write_text(f"dog,1,1,0,NN,dog,NN,CORR,*\n{row}\n")
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        Dictionary.read([path])
