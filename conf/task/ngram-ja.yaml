defaults:
  - ngram-en
  - _self_

name: ngram-ja
vocabulary: 40000
