# The Treebank of Learner English. Its training part holds FCE's dev and test sentences, so it is left out.
dev:
  esl:
    format: conllu
    path: ${data.root}/en/ud-esl/dev.conllu.xz
    title: "Treebank of Learner English (Berzak and others), dev"
    licence: CC BY-SA 4.0; its words are under the FCE licence
    url: https://github.com/UniversalDependencies/UD_English-ESL
test:
  esl:
    format: conllu
    path: ${data.root}/en/ud-esl/test.conllu.xz
    title: "Treebank of Learner English (Berzak and others), test"
    licence: CC BY-SA 4.0; its words are under the FCE licence
    url: https://github.com/UniversalDependencies/UD_English-ESL
