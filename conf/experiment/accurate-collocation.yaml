# @package _global_
defaults:
  - collocation
  - /trainer/cascade@_global_
  - override /scorer: hub
  - override /data: accurate-en
  - _self_

scorer:
  # Training starts from these weights, and fits them to real errors.
  mix: {fast: 0.301, prior: 0.587, hub: 0.484, likeness: 6.172, pieces: 2.001, form: -2.797}
  tuned: true
  masked: 0.08
  reach: 0
  context: 18
  doubt: [0.02, 1]
  sentences: {correct: 1000, generated: 150, real: 1600}

calibration:
  show: 0.2
