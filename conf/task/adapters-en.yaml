# @package _global_
# The tuned encoder of the accurate model, which serves every English check.
defaults:
  - grammar@task.grammar
  - collocation@task.choice
  - _self_

trainer:
  learning_rate: 0.0003

task:
  name: adapters-en
  adapters:
    encoder: FacebookAI/roberta-base  # a RoBERTa with safetensors weights: a hub name, or a folder
    layers: 6    # the top layers that get adapters
    rank: 16
    hidden: 256  # of the layer that tags
  revision: null  # a commit of the encoder on the hub; null is its latest. The model records it.
  batch: {generated: 14, real: 14}  # sentences in a step
  word_weight: 0.5  # of the loss on the words that go with tags
  # A run with init learns from every real error. With this it leaves some for new heads to learn
  # from, as a run without init does.
  spare_for_heads: false

  # REALEC's kinds whose correction is a matter of taste, or needs more than the sentence.
  vague: "Tense_choice|Inappropriate_register|Absence_explanation|Redundant_comp|Coherence|Discourse"
  spelling_kinds: "Spelling|S|SX"
  unmarked_kept: 0.04  # the share of real sentences without a useful mark that are kept
  misspelt: 0.3        # the share of sentences with errors that keep or get misspellings

  flawed: 0.75        # the share of correct sentences that get errors of grammar
  rate: 2.0           # their mean rate, as a multiple of the real one
  fragments: 0.14     # the share that become headings, list items and the like
  wrong_word: 0.3     # the share that get a wrong word
  wrong_words: 30000  # the most sentences with one that are made
  # The chance of each generated misspelling, at a token that allows it.
  slips:
    spelling: 0.015
    keyboard: 0.004
    real_word: 0.03
    confusable: 0.06
    inflection: 0.02
    participle: 0.1
    derivation: 0.04
    apostrophe: 0.08
    merged: 0.015
    split: 0.035
    grammar: 0

  sample: ${task.grammar.sample}
