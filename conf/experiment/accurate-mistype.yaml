# @package _global_
defaults:
  - mistype
  - /trainer/cascade@_global_
  - override /scorer: hub
  - override /data: accurate-ja
  - _self_

scorer:
  tuned: true
  doubt: [0.04, 1]
  sentences: {correct: 1500, generated: 300, real: 600}

calibration:
  show: 0.25
  fix: 0.95
  # A part of each long corpus, as the encoder is slow.
  corpora:
    news: {portion: [0, 0.15], title: "Japanese Wikinews, held out, a part of dev"}
    technical: {every: 16}
    casual: {path: "${package:}/japanese/training/casual.txt"}
