# @package _global_
defaults:
  - spelling
  - /trainer/cascade@_global_
  - override /scorer: hub
  - _self_

scorer:
  sentences: {correct: 9000, generated: 2500}
