# @package _global_
defaults:
  - override /task: tagger-en
  - override /data: grammar-en

trainer:
  steps: 10000
  learning_rate: 0.003
  validate_every: 500
  patience: null
