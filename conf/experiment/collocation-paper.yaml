# @package _global_
defaults:
  - override /task: collocation
  - override /scorer: paper
  - override /data: text-en

paper:
  frame: 5         # the longest frame, in words
  discount: 0.75
  candidates: 50
  space: w2v       # rerank in w2v, bow or dep; none keeps the order of the frames
  least_count: 10  # rarer words have no vector

  # As gensim's Word2Vec names them.
  w2v: {vector_size: 100, window: 5, negative: 15, sample: 0.00001, alpha: 0.05, epochs: 2}
  bow: {window: 2}
  dep:
    least_context: 5
    parsed: {path: null}  # CoNLL-U to count in, instead of parsing the text
    tagged_sentences: 350000  # how much of the text is parsed, evenly spaced
    treebank:
      format: conllu
      path: ${data.root}/en/ud-ewt/train.conllu.xz
      title: "UD English EWT (Silveira, Dozat, Manning, Schuster, Schneider and others), train"
      licence: CC BY-SA 4.0
      url: https://github.com/UniversalDependencies/UD_English-EWT
    udpipe: "iterations=3;hidden_layer=100;transition_oracle=static;structured_interval=0;embedding_form=32;embedding_xpostag=20;embedding_upostag=0;embedding_feats=0;embedding_deprel=12"

  cache: {path: null}  # a folder in which runs share tokens, tags, trees and vectors
