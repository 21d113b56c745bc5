# @package _global_
defaults:
  - override /task: grammar
  - override /data: grammar-en

task:
  held_out_only: true

scorer:
  size: 64

trainer:
  steps: 1200
  validate_every: 200

calibration:
  show: 0.45
  fix: 0.8
  corpora:
    fce:
      format: bea-json
      path: ${data.root}/en/fce/fce.dev.json
      title: "FCE, dev"
      licence: CLC FCE Dataset Licence, non-commercial
      url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
    doc-slips: ${data.dev.doc-slips}
    gum:
      format: conllu
      path: ${data.root}/en/ud-gum/dev.conllu.xz
      title: "UD English GUM, the edited genres of dev"
      licence: CC BY-NC-SA 4.0
      url: https://github.com/UniversalDependencies/UD_English-GUM
      only: _(academic|bio|essay|fiction|news|textbook|voyage|whow)_
