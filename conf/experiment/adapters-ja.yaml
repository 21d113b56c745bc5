# @package _global_
defaults:
  - override /task: adapters-ja
  - override /data: accurate-ja

task:
  revision: e73636d4f797dec63c3081bb6ed5c7b0bb3f2089
  batch: {generated: 20, real: 4}
  sentences: 120000

trainer:
  steps: 4000
  learning_rate: 0.0006
  warmup: 0.025
  weight_decay: 0.01
  validate_every: 1000
  patience: null
