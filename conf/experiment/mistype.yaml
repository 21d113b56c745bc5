# @package _global_
defaults:
  - override /task: mistype
  - override /data: mistype-ja

task:
  held_out_only: true
  generated: 14000
  batch: {correct: 192, generated: 96, real: 32}

scorer:
  size: 48
  rules: null  # their matches add nothing that can be measured, and take time

trainer:
  steps: 800
  learning_rate: 0.01
  weight_decay: 0.3
  validate_every: 800

calibration:
  show: 0.33
  fix: 0.91
  unmarked: [formal, technical]  # the plain text has real typos
  corpora:
    typos: ${data.dev.typos-ja}
    news:
      format: text
      path: ${data.root}/ja/false-alarms/wikinews.txt
      title: "Japanese Wikinews, held out, dev"
      licence: CC BY 2.5
      url: https://ja.wikinews.org
      portion: [0, 0.5]
    technical:
      format: text
      path: ${data.train.techdocs-more.path}
      title: "Japanese documentation of 68 further projects, held-out sentences"
      paragraphs: true
      held_out: true
      every: 4
    casual:
      format: text
      path: ${data.train.casual.path}
      title: "gecnn's casual and dialect sentences, the last fifth (model-labelled)"
      portion: [0.8, 1]
