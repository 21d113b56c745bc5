# What the English adapters and heads of the accurate model learn from.
defaults:
  - text-en-wide
  - realec
  - doc-slips
  - _self_

train:
  tatoeba: {repeat: 1}
  onestopenglish: {repeat: 6}
  wikinews: {every: 2}
  wikipedia-1: {every: 4}
  wikipedia-2: null
  oanc-reports: {every: 2}
  technical: {repeat: 2}
  openstax: {repeat: 8}
  realec: {unmarked: 0.35}
  doc-slips: {unmarked: 0.1}
