name: choices-en
kinds: "R[VNJY]|CL|Wci|R:(VERB|NOUN|ADJ|ADV)"  # the errors that are mined, where the data has any
wordnet: /usr/share/wordnet
credits:
  wordnet: {format: text, path: wordnet, title: "WordNet 3.0, by Princeton University", licence: "WordNet licence; see NOTICE", url: "https://wordnet.princeton.edu/"}
  lemminflect: {format: text, path: lemminflect, title: "LemmInflect's tables, by Brad Jascob", licence: MIT, url: "https://github.com/bjascob/LemmInflect"}
  confusions: {format: text, path: confusions.txt, title: "gecnn's tables of confusions and miscollocations (model-labelled)", licence: MIT}
