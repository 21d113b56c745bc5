# @package _global_
defaults:
  - override /task: spelling
  - override /data: spelling-en

task:
  held_out_only: true

trainer:
  steps: 1600
  validate_every: 400

calibration:
  show: 0.65
  corpora:
    fce:
      format: bea-json
      path: ${data.root}/en/fce/fce.dev.json
      title: "FCE, dev"
      licence: CLC FCE Dataset Licence, non-commercial
      url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
    gum:
      format: conllu
      path: ${data.root}/en/ud-gum/dev.conllu.xz
      title: "UD English GUM, the edited genres of dev"
      licence: CC BY-NC-SA 4.0
      url: https://github.com/UniversalDependencies/UD_English-GUM
      only: _(academic|bio|essay|fiction|news|textbook|voyage|whow)_
