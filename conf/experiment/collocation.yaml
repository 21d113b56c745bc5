# @package _global_
defaults:
  - override /task: collocation
  - override /data: choice-en

task:
  sentences: 45000
  # Generated errors follow the prior, and rank worse than real ones where there are enough.
  batch: {generated_ranked: 0}

scorer:
  size: 32

trainer:
  steps: 800
  learning_rate: 0.01
  weight_decay: 0.2
  validate_every: 800

calibration:
  show: 0.3
  fix: 0.5
  corpora:
    fce:
      format: bea-json
      path: ${data.root}/en/fce/fce.dev.json
      title: "FCE, dev"
      licence: CLC FCE Dataset Licence, non-commercial
      url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
