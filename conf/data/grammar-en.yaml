# What the shipped grammar check learns from. Everyday sentences count most, as learners write
# those; error_share is lower where text is usually edited.
defaults:
  - text-en-wide
  - realec
  - doc-slips
  - ewt
  - _self_

train:
  tatoeba: {repeat: 2}
  onestopenglish: {repeat: 6}
  oanc-slate: {repeat: 2, error_share: 0.4}
  oanc-travel-nonfiction: {repeat: 2, error_share: 0.4}
  oanc-reports: {error_share: 0.3}
  wikinews: {error_share: 0.3}
  wikipedia-1: {error_share: 0.3}
  wikipedia-2: null
  technical: {repeat: 3, error_share: 0.6}
  openstax: {repeat: 6}
  doc-slips: {repeat: 3, unmarked: 0.1}
