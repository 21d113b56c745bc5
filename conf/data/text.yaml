# Plain text, a sentence or a paragraph a line.
path: ???
train:
  text: {format: text, path: "${data.path}"}
