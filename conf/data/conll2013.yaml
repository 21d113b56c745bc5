# The test set of the CoNLL-2013 shared task, for evaluation only.
test:
  conll2013:
    format: m2
    path: ${data.root}/en/conll2013/official-preprocessed.m2
    title: "CoNLL-2013 (Ng, Tetreault, Wu, Wu and Hadiwinoto), test"
    licence: distributed freely, copyright kept
    url: https://www.comp.nus.edu.sg/~nlp/conll13st.html
