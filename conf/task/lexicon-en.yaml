name: lexicon-en
scowl: /usr/share/dict/scowl
wordnet: /usr/share/wordnet
credits:
  scowl: {format: text, path: scowl, title: "SCOWL, by Kevin Atkinson and others", licence: "SCOWL's permissive terms; see NOTICE", url: "http://wordlist.aspell.net/"}
  wordnet: {format: text, path: wordnet, title: "WordNet 3.0, by Princeton University", licence: "WordNet licence; see NOTICE", url: "https://wordnet.princeton.edu/"}
  lemminflect: {format: text, path: lemminflect, title: "LemmInflect's tables, by Brad Jascob", licence: MIT, url: "https://github.com/bjascob/LemmInflect"}
  confusables: {format: text, path: confusables.txt, title: "gecnn's list of confusable words (model-labelled)", licence: MIT}
