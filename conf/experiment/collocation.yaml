# @package _global_
defaults:
  - override /task: collocation
  - override /data: choice-en

scorer:
  size: 24

trainer:
  steps: 800
  learning_rate: 0.01
  validate_every: 800

calibration:
  show: 0.5
  fix: 0.5
  corpora:
    fce:
      format: bea-json
      path: ${data.root}/en/fce/fce.dev.json
      title: "FCE, dev"
      licence: CLC FCE Dataset Licence, non-commercial
      url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
