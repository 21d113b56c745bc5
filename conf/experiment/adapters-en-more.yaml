# @package _global_
# The second stage of the shipped English adapters. Give the first stage's model as init.
defaults:
  - adapters-en
  - _self_

seed: 1

task:
  spare_for_heads: true

data:
  train:
    doc-slips: {repeat: 2}

trainer:
  steps: 2200
  learning_rate: 0.0007
  validate_every: 550
