# @package _global_
defaults:
  - spelling
  - /trainer/cascade@_global_
  - override /scorer: hub
  - _self_

# The head would take their unmarked errors for false alarms.
data:
  train: {realec: null, doc-slips: null}

scorer:
  sentences: {correct: 6000, generated: 1500}
