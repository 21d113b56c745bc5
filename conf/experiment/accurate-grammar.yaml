# @package _global_
defaults:
  - grammar
  - /trainer/cascade@_global_
  - override /scorer: hub
  - override /data: accurate-en
  - _self_

scorer:
  tuned: true
  doubt: [0.1, 1]
  sentences: {correct: 1000, generated: 200, real: 1600}

calibration:
  show: 0.35
