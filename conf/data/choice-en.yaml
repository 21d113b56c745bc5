# What the shipped word-choice model learns from. Everyday text weighs most. A source whose
# error_share is under 1 counts as edited prose, on which the check learns to keep quiet.
defaults:
  - text-en
  - technical
  - realec
  - _self_

train:
  tatoeba: {repeat: 2}
  onestopenglish: {repeat: 4}
  state-of-the-union: {error_share: 0.3}
  oanc-slate: {error_share: 0.3}
  oanc-travel-nonfiction: {repeat: 2, error_share: 0.3}
  oanc-reports: {repeat: 2, error_share: 0.3}
  wikinews: {error_share: 0.3}
  wikipedia-1: {every: 6, error_share: 0.3}
  wikipedia-2: {every: 6, error_share: 0.3}
  technical: {error_share: 0.3}
  pairs: ${task.sample.pairs}
