# @package _global_
# The shipped encoder, trained further on text that includes more technical prose.
defaults:
  - encoder-ja
  - override /data: text-ja-wide
  - _self_

init: fast
seed: 1  # another order of batches than the first run's

trainer:
  steps: 3000
  learning_rate: 0.001
  warmup: 0.05
  validate_every: 250
