from random import Random

import numpy as np
import pytest

from gecnn.corpora.pairs import pair_record
from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.homophones import Homophones, Spelling
from gecnn.japanese.mistype.scanner import Scanner
from gecnn.japanese.mistype.scans import TextScanner
from gecnn.japanese.mistype.training.conversions import Misconversions
from gecnn.japanese.mistype.training.data import is_slip
from gecnn.japanese.mistype.training.growing import grown
from gecnn.japanese.mistype.training.replays import Replays
from gecnn.japanese.mistype.training.spots import Spot
from gecnn.japanese.particle.training.errors import particle_errors
from gecnn.japanese.training.styles import casual, in_kana
from gecnn.pipeline.storage import open_task


def made(maker, text):
    """Every text that it makes of this one in many tries."""
    analysis, random = analyse(text), Random(0)
    spots = [Spot(text, analysis, i, random) for i in range(len(analysis.words))] * 200
    return {edit.applied(text) for edit in map(maker, spots) if edit}


def test_conversions_cross_words_and_follow_a_slip():
    words = [("歯", "ハ"), ("医者", "イシャ"), ("首都", "シュト")]
    conversions = Misconversions(Homophones(Spelling(*word, 9) for word in words))
    assert made(conversions.across_words, "敗者が去る") == {"歯医者が去る"}
    assert made(lambda spot: conversions.mistyped(spot, converted=True), "値の取得") == {"値の首都"}


def test_a_real_error_is_replayed_in_its_own_words_or_between_their_like():
    real = [("資料を絵付する", Edit(3, 4, "添")), ("読んだの本だ", Edit(3, 4, ""))]
    replays = Replays(real, {})
    assert made(replays.of_words, "写真を添付した") == {"写真を絵付した"}
    assert made(replays.between_words, "昨日飲んだ水") == {"昨日飲んだの水"}


def test_a_rewording_is_no_slip():
    assert is_slip(("事故を照会する", Edit(3, 5, "紹介")))
    assert not is_slip(("作業を開始する", Edit(3, 5, "中断")))


def test_styles_keep_the_words_and_change_their_form():
    random = Random(0)
    spoken = {casual("今日は休みですね", "kansai", random) for _ in range(60)}
    assert {"今日は休みやね", "今日は休みですね"} <= spoken
    assert not any("や" in casual("今日は休みですね", "casual", random) for _ in range(30))
    assert in_kana("図書館で3冊読む", 1, random) == "としょかんで3さつよむ"


def test_a_particle_error_is_marked_among_others():
    pair = pair_record("花が買うました。", "花を買いました。")
    found = particle_errors(pair, among_others=True)
    assert (found.text, found.edits) == (pair.text, (Edit(1, 2, "を", "particle"),))


def test_a_grown_scanner_starts_with_the_answers_of_the_smaller():
    small, texts = TextScanner.load(open_task("fast", "mistype")), ["本をを読む。", "本を読む。"]
    old, reader = small.network, small.reader
    new = Scanner(reader.encoder, old.fixes[:50], old.size + 32, old.depth + 1).initialise(0)
    larger = TextScanner(reader, grown(old, new))
    before, after = (np.hstack([s.doubts for s in own.scan(texts)]) for own in (small, larger))
    assert before.max() > 0.5
    assert after == pytest.approx(before, abs=0.1)
