# @package _global_
defaults:
  - override /task: mistype
  - override /data: mistype-ja

task:
  held_out_only: true

scorer:
  size: 48

trainer:
  steps: 800
  learning_rate: 0.01
  validate_every: 800

calibration:
  show: 0.35
  corpora:
    typos: ${data.dev.typos-ja}
    news:
      format: text
      path: ${data.root}/ja/false-alarms/wikinews.txt
      title: "Japanese Wikinews, held out, dev"
      licence: CC BY 2.5
      url: https://ja.wikinews.org
      portion: [0, 0.5]
