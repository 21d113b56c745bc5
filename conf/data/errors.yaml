# For each check, the corpus of real errors that it is scored on; for sweeps over task.
defaults:
  - fce@corpora.spelling
  - fce@corpora.verb
  - fce@corpora.collocation
  - teacher@corpora.particle
  - typos-ja@corpora.mistype
  - _self_

dev: ${data.corpora.${task.name}.dev}
test: ${data.corpora.${task.name}.test}
