name: spelling
# The error kinds that the check answers for, in corpora that name kinds: the Cambridge codes for
# spelling, inflection and derivation, then ERRANT's, NUCLE's and REALEC's.
kinds: "S|SX|I[AJNQVY]|D[ACDIJNQTVY]|R:(SPELL|MORPH|\\w+:INFL)|Mec|Wform|Spelling"
hub: FacebookAI/roberta-base  # the encoder of scorer=hub
adapt: habits          # with init: train only the weights of the user's habits, or all
habit_penalty: 0.002   # holds a habit's weight to what its sentences need
held_out_only: false   # use only the lines of text that the encoder and n-gram recipes skip

# Sentences in a step: treebank, with their own errors, with generated ones, with a real misspelling;
# technical prose, the same with a rare word in it, and headings.
batch: {tagged: 36, written: 32, text: 96, planted: 24, technical: 16, rare: 24, headings: 16}

# The chance of each generated slip, at a token that allows it.
slips:
  spelling: 0.02
  keyboard: 0.004
  real_word: 0.02
  confusable: 0.035
  inflection: 0.04
  participle: 0.15
  derivation: 0.012
  apostrophe: 0.06
  merged: 0.02
  split: 0.035
  grammar: 0.06

sample:
  pairs: {format: pairs, path: "${package:}/english/spelling/training/sample.tsv", title: "gecnn's sample pairs (model-labelled)", licence: MIT}
  tagged: {format: tagged, path: "${package:}/english/spelling/training/sample.txt", title: "gecnn's sample tags (model-labelled)", licence: MIT}
