# @package _global_
defaults:
  - override /task: scanner-ja
  - override /data: mistype-ja

task:
  credits: ${data.learners}

trainer:
  steps: 11000
  learning_rate: 0.0025
  validate_every: 500
  patience: null
