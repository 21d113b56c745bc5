# What the shipped particle head learns from.
defaults:
  - text-ja-wide
  - teacher
  - more-typos-ja@more
  - _self_

train:
  tatoeba: {repeat: 1}
  snow-t15: {repeat: 2}
  wikinews: {repeat: 2, error_share: 0.4}
  wikipedia-mixed: {repeat: 1, every: 4, error_share: 0.4}
  wikipedia-kyoto: {every: 40, error_share: 0.4}
  captions: {every: 3}
  task-dialogue: {repeat: 1}
  chat: {every: 3, error_share: 0.8}
  techdocs: {every: 5, error_share: 0.7, technical: true}
  techdocs-more: {every: 5, error_share: 0.7, technical: true}
  aozora: {every: 50, error_share: 0.4}
  casual:
    format: text
    path: "${package:}/japanese/training/casual.txt"
    title: "gecnn's casual and dialect sentences (model-labelled)"
    licence: MIT
    portion: [0, 0.8]
    repeat: 6
    error_share: 0
  learners:
    format: pairs
    path: "${package:}/japanese/particle/training/learners.tsv"
    title: "gecnn's sentences in the manner of learners (model-labelled)"
    licence: MIT

natives:
  typos-ja: ${data.pairs.train.typos-ja}
  more-typos: ${data.more.train.more-typos}
