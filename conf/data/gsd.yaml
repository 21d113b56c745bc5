# The Japanese GSD treebank, read as correct text.
dev:
  gsd:
    format: conllu
    path: ${data.root}/ja/ud-gsd/dev.conllu.xz
    title: "UD Japanese GSD (Omura, Miyao, Kanayama, Matsuda, Asahara and others), dev"
    licence: CC BY-SA 4.0
    url: https://github.com/UniversalDependencies/UD_Japanese-GSD
test:
  gsd:
    format: conllu
    path: ${data.root}/ja/ud-gsd/test.conllu.xz
    title: "UD Japanese GSD (Omura, Miyao, Kanayama, Matsuda, Asahara and others), test"
    licence: CC BY-SA 4.0
    url: https://github.com/UniversalDependencies/UD_Japanese-GSD
