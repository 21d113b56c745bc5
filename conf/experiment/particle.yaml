# @package _global_
defaults:
  - override /task: particle
  - override /data: particle-ja

task:
  credits: ${data.natives}
  batch: {pseudo: 112, real: 6}  # with more, the head learns the real errors by heart

scorer:
  size: 192

trainer:
  steps: 1200
  validate_every: 1200
  weight_decay: 0.1
  patience: null

calibration:
  show: 0.45
  unmarked: [formal, technical]  # the plain text has real typos
  corpora:
    teacher:
      format: edits-jsonl
      path: ${data.root}/ja/particles/teacher.dev.jsonl
      title: "Teacher corpus, dev"
      licence: "not stated in the copy; third parties give CC BY 4.0 (doi:10.5281/zenodo.4276130)"
      url: https://github.com/ahkimn/japanese_gec
    flutec:
      format: edits-jsonl
      path: ${data.root}/ja/particles/flutec.dev.jsonl
      title: "FLUTEC ratings (Suzuki and others), dev"
      licence: not stated; evaluation only
      url: https://github.com/tmu-nlp/autoJQE
    typos: ${data.pairs.dev.typos-ja}
    technical:
      format: text
      path: ${data.train.techdocs-more.path}
      title: "Japanese documentation of 68 further projects, held-out sentences"
      paragraphs: true
      held_out: true
      every: 4
    news:
      format: text
      path: ${data.root}/ja/false-alarms/wikinews.txt
      title: "Japanese Wikinews, held out, dev"
      licence: CC BY 2.5
      url: https://ja.wikinews.org
      portion: [0, 0.5]
    casual:
      format: text
      path: ${data.train.casual.path}
      title: "gecnn's casual and dialect sentences, the last fifth (model-labelled)"
      portion: [0.8, 1]
