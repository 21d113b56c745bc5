# @package _global_
defaults:
  - particle
  - /trainer/cascade@_global_
  - override /scorer: hub
  - _self_

scorer:
  doubt: [0.12, 0.98]
  sentences: {correct: 2500, generated: 300, real: 450}
