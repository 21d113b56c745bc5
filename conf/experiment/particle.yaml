# @package _global_
defaults:
  - override /task: particle
  - override /data: particle-ja

scorer:
  size: 192

trainer:
  steps: 3600
  validate_every: 300
  patience: null

calibration:
  show: 0.45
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
