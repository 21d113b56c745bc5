# @package _global_
defaults:
  - override /task: encoder-ja
  - override /data: text-ja

trainer:
  steps: 11000
  learning_rate: 0.004
  validate_every: 500
  patience: null
