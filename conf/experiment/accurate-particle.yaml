# @package _global_
defaults:
  - particle
  - /trainer/cascade@_global_
  - override /scorer: hub
  - override /data: accurate-ja
  - _self_

task:
  credits: null

# Both models have learnt the corpus's training part, so the head learns how to trust them on this.
data:
  unseen:
    teacher: ${data.dev.teacher}

scorer:
  tuned: true
  doubt: [0.05, 1]
  sentences: {correct: 1500, generated: 300, real: 600}

calibration:
  show: 0.45
  # A part of each long corpus, as the encoder is slow.
  corpora:
    news: {portion: [0, 0.15], title: "Japanese Wikinews, held out, a part of dev"}
    technical: {every: 16}
    casual: {path: "${package:}/japanese/training/casual.txt"}
