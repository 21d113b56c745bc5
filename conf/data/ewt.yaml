# The English Web Treebank.
train:
  ewt:
    format: conllu
    path: ${data.root}/en/ud-ewt/train.conllu.xz
    title: "UD English EWT (Silveira, Dozat, Manning, Schuster, Schneider and others), train"
    licence: CC BY-SA 4.0
    url: https://github.com/UniversalDependencies/UD_English-EWT
dev:
  ewt:
    format: conllu
    path: ${data.root}/en/ud-ewt/dev.conllu.xz
    title: "UD English EWT (Silveira, Dozat, Manning, Schuster, Schneider and others), dev"
    licence: CC BY-SA 4.0
    url: https://github.com/UniversalDependencies/UD_English-EWT
test:
  ewt:
    format: conllu
    path: ${data.root}/en/ud-ewt/test.conllu.xz
    title: "UD English EWT (Silveira, Dozat, Manning, Schuster, Schneider and others), test"
    licence: CC BY-SA 4.0
    url: https://github.com/UniversalDependencies/UD_English-EWT
