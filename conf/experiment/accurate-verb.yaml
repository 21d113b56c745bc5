# @package _global_
defaults:
  - verb
  - /trainer/cascade@_global_
  - override /scorer: hub
  - override /data: accurate-en
  - _self_

scorer:
  # Training starts from these weights, and fits them to real errors.
  mix: {fast: 0.256, prior: 0.669, hub: 0.521, likeness: 7.493, pieces: -3.657, form: -2.541}
  tuned: true
  masked: 0.08
  reach: 0
  context: 18
  doubt: [0.02, 1]
  sentences: {correct: 1000, generated: 150, real: 1600}

calibration:
  show: 0.2
