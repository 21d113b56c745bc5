# @package _global_
defaults:
  - override /task: encoder-en
  - override /data: text-en

trainer:
  steps: 15000
  learning_rate: 0.004
  validate_every: 500
  patience: null
