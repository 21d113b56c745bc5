# For experiment=tagger-en and experiment=grammar, in research only: they also learn from essays
# whose licences forbid commercial use.
defaults:
  - grammar-en
  - fce
  - wi
  - _self_

train:
  fce: {repeat: 2}
  wi-a: {repeat: 2}
  wi-b: {repeat: 2}
  wi-c: {repeat: 2}
