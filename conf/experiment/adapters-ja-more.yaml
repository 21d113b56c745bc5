# @package _global_
# The second stage of the shipped Japanese adapters. Give the first stage's model as init.
defaults:
  - adapters-ja
  - _self_

seed: 1

task:
  spare_for_heads: true
  batch: {generated: 20, real: 4}
  sentences: 45000

trainer:
  steps: 2200
  learning_rate: 0.0007
  validate_every: 550
