# A data set on the Hugging Face hub, or a local folder that `datasets` can load.
path: ???
subset: null
split: train
# Plain text: text. Sentence pairs: text and corrected. A treebank: tokens and tags.
columns: {text: text, corrected: null, tokens: null, tags: null}
train:
  hub: {format: hub, path: "${data.path}", subset: "${data.subset}", split: "${data.split}", columns: "${data.columns}"}
