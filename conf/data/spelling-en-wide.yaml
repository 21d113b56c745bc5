# What the shipped spelling head learns from: also technical prose, and real errors in context.
defaults:
  - spelling-en
  - technical
  - realec
  - doc-slips@pairs
  - _self_

train:
  technical:
    technical: true
  realec:
    incomplete: true
  doc-slips:
    format: pairs
    path: ${data.pairs.train.doc-slips.path}
    title: ${data.pairs.train.doc-slips.title}
    licence: ${data.pairs.train.doc-slips.licence}
    url: ${data.pairs.train.doc-slips.url}
    incomplete: true
