# @package _global_
# A further stage of the English adapters. Give the model of the stage before as init.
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
