# What the shipped word-choice ranker learns from. Everyday text weighs most.
defaults:
  - text-en
  - _self_

train:
  tatoeba: {repeat: 2}
  onestopenglish: {repeat: 4}
  wikipedia-1: {every: 3}
  wikipedia-2: {every: 3}
  pairs: ${task.sample.pairs}
