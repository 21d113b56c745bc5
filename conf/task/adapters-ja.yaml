# @package _global_
# The same as adapters-en, for both Japanese checks.
defaults:
  - particle@task.particle
  - mistype@task.mistype
  - _self_

trainer:
  learning_rate: 0.0003

task:
  name: adapters-ja
  adapters: {encoder: FacebookAI/xlm-roberta-base, layers: 6, rank: 16, hidden: 256}
  revision: null
  batch: {generated: 16, real: 8}
  word_weight: 0.5
  spare_for_heads: false

  sentences: 30000  # of correct text, to generate errors in
  shares: {particle: 1.0, mistype: 0.6}  # of the sentences that each check's generator is given
  correct: 0.4      # the share of the sentences still without an error that are kept
  corrected: 0.3    # the share of real errors that are also shown corrected

  sample: ${task.mistype.sample}
