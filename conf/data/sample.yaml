# @package _global_
# The few sentences that come with gecnn.
data:
  train: ${task.sample}

trainer:
  steps: 100
  validate_every: 50
