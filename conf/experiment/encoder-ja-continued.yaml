# @package _global_
# The encoder of `init`, trained further on text of which about half is technical.
defaults:
  - encoder-ja
  - override /data: text-ja-wide
  - _self_

init: fast
seed: 1  # another order of batches than the first run's

data:
  train:
    tatoeba: {repeat: 1}
    snow-t15: {repeat: 1}
    wikinews: {repeat: 2}
    wikipedia-mixed: {repeat: 1}
    wikipedia-kyoto: {every: 8}
    captions: {every: 3}
    task-dialogue: {repeat: 1}
    chat: {every: 3}
    aozora: {every: 16}

trainer:
  steps: 6000
  learning_rate: 0.002
  warmup: 0.02
  validate_every: 500
