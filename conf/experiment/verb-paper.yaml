# @package _global_
defaults:
  - override /task: verb
  - override /scorer: paper
  - override /data: verb-paper

paper:
  verbs: 500          # the commonest in the essays, or without essays in the text; never `be`
  confusions: mined   # wordnet, tags (corpora with error kinds), or mined (aligned, from the others)
  set_size: 50
  least_link: 0.3     # wordnet: 1 would keep only links between the commonest senses
  k: 5                # check points at a verb that is outside the best k of its set

  tagged_sentences: 350000  # of the native text, evenly spaced
  cases: 20000              # the most cloze cases for a verb
  ngrams: [2, 3]            # lengths of the word and tag n-grams
  heads: true               # the heads of the noun phrases on both sides
  cluster_depths: [6, 7, 8]

  penalty: 0.00002    # L2
  epochs: 5
  least_weight: 0.05  # smaller weights are not stored

  wordnet: {path: /usr/share/wordnet}
  cache: {path: null}  # a folder in which runs share tokens, tags and clusters
