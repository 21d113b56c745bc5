# The original FCE release: its folder, its archive or one script.
path: ???
train:
  fce-xml: {format: fce-xml, path: "${data.path}", title: "the FCE data set", licence: "CLC FCE Dataset Licence, non-commercial", url: "https://ilexir.co.uk/datasets/index.html"}
