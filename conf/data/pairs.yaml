# @package _global_
# Your own errors: as written<TAB>corrected, a pair of sentences a line.
data:
  path: ???
  train:
    pairs: {format: pairs, path: "${data.path}"}

trainer:
  steps: 150
  validate_every: 25
