# @package _global_
defaults:
  - neural@scorer
  - _self_

scorer:
  kind: linear

# A linear model's weights start at nothing and have far to go.
trainer:
  learning_rate: 0.03
