# @package _global_
# What the accurate-* experiments share: their heads are tiny.
trainer:
  steps: 300
  learning_rate: 0.02
  weight_decay: 0.1
  validate_every: 300
