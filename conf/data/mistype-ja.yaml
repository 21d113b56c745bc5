# What the shipped mistype check learns from. Edited prose of today weighs most. Here error_share
# says how everyday a text is: how often it is made casual, or written as a learner would.
defaults:
  - text-ja-wide
  - typos-ja
  - more-typos-ja
  - teacher@teacher
  - _self_

train:
  tatoeba: {repeat: 2}
  snow-t15: {repeat: 2}
  wikinews: {repeat: 5, error_share: 0.03}
  wikipedia-mixed: {repeat: 2, error_share: 0.03}
  wikipedia-kyoto: {every: 5, error_share: 0.03}
  captions: {every: 4}
  task-dialogue: {repeat: 1}
  chat: {every: 1}
  techdocs: {repeat: 2, error_share: 0.03}
  techdocs-more: {repeat: 2, error_share: 0.06}
  aozora: {every: 8, error_share: 0.1}
  casual:
    format: text
    path: "${package:}/japanese/training/casual.txt"
    title: "gecnn's casual and dialect sentences (model-labelled)"
    licence: MIT
    portion: [0, 0.6]
    repeat: 12
    error_share: 0

learners:
  teacher: ${data.teacher.train.teacher}

# Correct text that the head learns from whole, and the scanner not at all.
right:
  casual:
    format: text
    path: ${data.train.casual.path}
    portion: [0.6, 0.8]
