name: ngram-en
tools: .kenlm/bin  # where make kenlm puts lmplz and build_binary
vocabulary: 50000
prune: [0, 1, 1]   # n-grams seen this often or less are dropped, by order
