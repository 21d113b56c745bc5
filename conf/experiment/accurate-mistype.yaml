# @package _global_
defaults:
  - mistype
  - /trainer/cascade@_global_
  - override /scorer: hub
  - _self_

calibration:
  show: 0.35

scorer:
  doubt: [0.04, 0.9]
  sentences: {correct: 16000, generated: 1600, real: 200}
