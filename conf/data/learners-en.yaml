# For experiment=choices-en, in research only: the prior also learns from learners' essays, whose
# licences forbid commercial use.
defaults:
  - text-en
  - fce
  - wi
  - _self_
