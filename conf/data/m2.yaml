# An M2 file.
path: ???
train:
  m2: {format: m2, path: "${data.path}"}
