# Edited English with many rare names, to count false alarms.
dev:
  gum:
    format: conllu
    path: ${data.root}/en/ud-gum/dev.conllu.xz
    title: "UD English GUM, the edited genres of dev"
    licence: CC BY-NC-SA 4.0
    url: https://github.com/UniversalDependencies/UD_English-GUM
    only: _(academic|bio|essay|fiction|news|textbook|voyage|whow)_
test:
  gum:
    format: conllu
    path: ${data.root}/en/ud-gum/test.conllu.xz
    title: "UD English GUM, the edited genres of test"
    licence: CC BY-NC-SA 4.0
    url: https://github.com/UniversalDependencies/UD_English-GUM
    only: ${data.dev.gum.only}
