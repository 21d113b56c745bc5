# What the shipped mistype check learns from. Edited prose of today weighs most.
defaults:
  - text-ja
  - typos-ja
  - _self_

train:
  tatoeba: {repeat: 1}
  snow-t15: {repeat: 1}
  wikinews: {repeat: 5}
  wikipedia-mixed: {repeat: 2}
  wikipedia-kyoto: {every: 3}
  captions: {every: 4}
  task-dialogue: {repeat: 1}
  chat: {every: 3}
  techdocs: {repeat: 3}
  aozora: {every: 7}
