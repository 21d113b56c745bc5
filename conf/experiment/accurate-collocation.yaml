# @package _global_
defaults:
  - collocation
  - /trainer/cascade@_global_
  - override /scorer: hub
  - _self_

scorer:
  reach: 0
  context: 20
  doubt: [0.01, 1]
  sentences: {correct: 9000, generated: 600, real: 900}

calibration:
  show: 0.45
