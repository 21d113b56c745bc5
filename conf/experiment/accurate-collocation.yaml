# @package _global_
defaults:
  - collocation
  - /trainer/cascade@_global_
  - override /scorer: hub
  - _self_

scorer:
  reach: 0
  doubt: [0.01, 1]
  sentences: {correct: 5000, generated: 300, real: 700}
