# @package _global_
defaults:
  - spelling
  - /trainer/cascade@_global_
  - override /scorer: hub
  - override /data: accurate-en
  - _self_

scorer:
  tuned: true
  masked: 0.1
  doubt: [0.03, 0.98]
  sentences: {correct: 1000, generated: 300, real: 1600}

calibration:
  show: 0.65
  fix: 0.85
