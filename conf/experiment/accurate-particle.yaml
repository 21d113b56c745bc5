# @package _global_
defaults:
  - particle
  - /trainer/cascade@_global_
  - override /scorer: hub
  - _self_

scorer:
  doubt: [0.16, 0.98]
  sentences: {correct: 4000, generated: 400, real: 590}

calibration:
  show: 0.5
