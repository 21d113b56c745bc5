# @package _global_
# The ranker of experiment=collocation, weight for weight, with a calibration of its own.
defaults:
  - collocation
  - override /task: verb
  - _self_
