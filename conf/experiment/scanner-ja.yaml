# @package _global_
defaults:
  - override /task: scanner-ja
  - override /data: mistype-ja

trainer:
  steps: 9000
  learning_rate: 0.004
  validate_every: 500
  patience: null
