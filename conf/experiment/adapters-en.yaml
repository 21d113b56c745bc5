# @package _global_
defaults:
  - override /task: adapters-en
  - override /data: accurate-en

task:
  revision: e2da8e2f811d1448a5b465c236feacd80ffbac7b

trainer:
  steps: 1600
  learning_rate: 0.0008
  warmup: 0.02
  weight_decay: 0.01
  validate_every: 1600
  patience: null
