"""Words of other languages inside an English sentence, which are left alone."""

from __future__ import annotations

# Common words of French, Spanish, Portuguese, Italian, German, Dutch and Latin that English lacks.
FOREIGN = frozenset(
    "je tu il ils elle nous vous le les la une des du au aux et est sont pas ne que qui ce cette "
    "dans pour avec sur mais ou mon moi très suis el los las una del y por para con es está muy "
    "pero como mi su lo se de en um uma não os da dos das com di che della delle gli sono ho è "
    "nel anche der dem ein eine einen und ist sind nicht ich wir sie mit auf für von zu auch "
    "het een ik niet zijn voor quod sed cum sunt".split()
)


def foreign_words(
    marks: list[bool], strange: list[bool], hopeless: list[bool], n_signs: int, n_words: int
) -> list[int]:
    """Words of another language: a sentence mostly so, or a run around its function words.

    One sign proves nothing, as a slip can look like a foreign word; nor do words that are
    plainly misspelt English.
    """
    alien = [mark or odd for mark, odd in zip(marks, strange, strict=True)]
    if n_signs > 1 and sum(alien) >= max(3, 0.45 * n_words):
        return list(range(len(marks)))
    if sum(alien) >= max(3, 0.7 * n_words) and 2 * sum(hopeless) >= sum(strange):
        return list(range(len(marks)))
    found: list[int] = []
    start = 0
    for i, inside in enumerate([*alien, False] if n_signs else ()):
        if not inside:
            if i - start > 1 and sum(marks[start:i]) > (0 if any(hopeless[start:i]) else 1):
                found += range(start, i)
            start = i + 1
    return found
