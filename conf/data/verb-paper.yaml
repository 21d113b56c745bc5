# Native text for the cloze cases, and learner essays for the verbs and their confusion sets.
defaults:
  - text-en
  - fce
  - wi
