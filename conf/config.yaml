defaults:
  - _self_
  - trainer: default
  - task: spelling
  - scorer: neural
  - data: sample
  - experiment: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seed: 0
run_dir: null     # train, export: the run's folder
out: null         # export: the folder to write
share: false      # export: leave out the files that a model beside out holds too
init: null        # train: a model to adapt, or whose encoder to train further, such as fast
checkpoint: fast  # evaluate: the model to score
folds: null       # train, evaluate: cross-validate on this many folds of the training data
against: null     # evaluate: a second model, for a test of significance

data:
  root: corpora  # the folder of the corpora

# Where a new head finds what it stands on: fast, or an exported folder.
parts:
  encoder: fast
  lexicon: fast
  terms: fast
  scanner: fast
  tagger: fast
  choices: fast
  adapters: null  # of the accurate model; null takes those of init, or else the shipped ones
  ngram: fast  # or a KenLM file of your own

calibration:
  corpora: null  # what to fit confidences to
  unmarked: []  # Japanese: the registers in which those hold errors without a mark
  show: null  # the least confidence that is shown
  fix: null   # the least score of a suggestion that --fix applies

evaluation:
  split: dev
  min_confidence: null
  checks: null  # run these together, not the task's check alone: all, or a list such as [verb,collocation]
  safe: false   # count only the findings that --fix applies
  by_rule: false  # a row for each of the check's rules
  by_kind: false  # a row for each kind of Japanese typo, with every Japanese check on
  plot: null    # draw precision against recall into this picture
  reliability: false  # plot the share of errors against confidence instead
  sample: null  # write changes for a person to judge into this CSV file
  sample_size: 200
  judged: null  # score such a file, once it is marked

hydra:
  output_subdir: null
  run:
    dir: .
  job:
    chdir: false
