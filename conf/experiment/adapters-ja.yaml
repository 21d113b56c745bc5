# @package _global_
defaults:
  - override /task: adapters-ja
  - override /data: accurate-ja

task:
  revision: e73636d4f797dec63c3081bb6ed5c7b0bb3f2089

trainer:
  steps: 1100
  learning_rate: 0.0008
  warmup: 0.02
  weight_decay: 0.01
  validate_every: 1100
  patience: null
