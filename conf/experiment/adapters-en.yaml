# @package _global_
defaults:
  - override /task: adapters-en
  - override /data: accurate-en

task:
  revision: e2da8e2f811d1448a5b465c236feacd80ffbac7b

trainer:
  steps: 5000
  learning_rate: 0.0006
  warmup: 0.024
  weight_decay: 0.01
  validate_every: 1000
  patience: null
