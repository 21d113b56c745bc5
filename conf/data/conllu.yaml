# A treebank in CoNLL-U, with Penn tags in XPOS.
path: ???
train:
  conllu: {format: conllu, path: "${data.path}"}
