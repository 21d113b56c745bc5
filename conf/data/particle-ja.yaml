# What the shipped particle head learns from.
defaults:
  - text-ja
  - teacher
  - _self_

train:
  tatoeba: {repeat: 1}
  snow-t15: {repeat: 2}
  wikinews: {repeat: 1, error_share: 0.3}
  wikipedia-mixed: {repeat: 1, every: 4, error_share: 0.3}
  wikipedia-kyoto: {every: 40, error_share: 0.3}
  captions: {every: 3}
  task-dialogue: {repeat: 1}
  chat: {every: 5, error_share: 0.7}
  techdocs: {every: 6, error_share: 0.5}
  aozora: {every: 50, error_share: 0.3}
