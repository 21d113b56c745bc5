# NAIST Lang-8 Learner Corpora 2.0: lang-8-20111007-L1-v2.dat
path: ???
language: Japanese
train:
  lang8:
    format: lang8
    path: ${data.path}
    only: ${data.language}
    title: NAIST Lang-8 Learner Corpora
    licence: research and education only
    url: NAIST, on request
