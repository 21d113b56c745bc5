# @package _global_
defaults:
  - override /task: spelling
  - override /data: spelling-en-wide

task:
  held_out_only: true
  batch: {written: 14, technical: 12, rare: 20, headings: 12}

trainer:
  steps: 1600  # Longer, it learns the real errors and the treebank by heart.
  validate_every: 1600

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
    doc-slips:
      format: pairs
      path: ${data.root}/en/doc-slips/dev.tsv
      title: "Errors mended in the Kubernetes community's documents and Node.js Best Practices"
      licence: Apache 2.0 and CC BY-SA 4.0
      url: https://github.com/kubernetes/community
