# @package _global_
defaults:
  - mistype
  - /trainer/cascade@_global_
  - override /scorer: hub
  - _self_

calibration:
  show: 0.35

scorer:
  doubt: [0.1, 0.98]
  sentences: {correct: 7000, generated: 250, real: 599}
