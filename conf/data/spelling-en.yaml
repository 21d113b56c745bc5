# Plain text, a treebank, and real misspellings without their sentences.
defaults:
  - text-en
  - ewt
  - _self_

train:
  tatoeba:
    repeat: 2
  toefl-spell:
    format: toefl-spell
    path: ${data.root}/en/toefl-spell/Annotations.tsv
    title: "TOEFL-Spell, by Educational Testing Service (Flor, Fried and Rozovskaya)"
    licence: CC BY-SA 4.0
    url: https://github.com/EducationalTestingService/TOEFL-Spell
