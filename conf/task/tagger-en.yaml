defaults:
  - grammar
  - _self_

name: tagger-en
# Sentences in a step: with generated errors, with real ones, and from a treebank.
batch: {generated: 108, real: 13, tagged: 5}
final_batch: {generated: 80, real: 34, tagged: 5}
finish: 0.3       # the share of the steps that take final_batch
tag_weight: 0.05  # of the loss on Penn tags

# More errors than the head sees, in every kind of text: correct tokens teach little.
flawed: 0.8
genre: 0
rate: 2.0
fragments: 0.12
