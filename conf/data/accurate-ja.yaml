# What the Japanese adapters and heads of the accurate model learn from. As in mistype-ja,
# error_share says how everyday a text is.
defaults:
  - text-ja-wide
  - typos-ja
  - more-typos-ja
  - teacher
  - _self_

train:
  tatoeba: {repeat: 1, every: 3}
  snow-t15: {repeat: 1, every: 2}
  wikinews: {repeat: 4, error_share: 0.03}
  wikipedia-mixed: {repeat: 1, every: 4, error_share: 0.03}
  wikipedia-kyoto: null
  captions: null
  task-dialogue: {repeat: 1, every: 2}
  chat: {every: 20}
  techdocs: {every: 3, error_share: 0.03}
  techdocs-more: {every: 4, error_share: 0.06}
  aozora: null
