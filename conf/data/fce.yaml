# Learner essays, for evaluation and research: weights trained on them may not be sold.
train:
  fce:
    format: bea-json
    path: ${data.root}/en/fce/fce.train.json
    title: "FCE (Yannakoudakis, Briscoe and Medlock), train"
    licence: CLC FCE Dataset Licence, non-commercial
    url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
dev:
  fce:
    format: bea-json
    path: ${data.root}/en/fce/fce.dev.json
    title: "FCE (Yannakoudakis, Briscoe and Medlock), dev"
    licence: CLC FCE Dataset Licence, non-commercial
    url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
test:
  fce:
    format: bea-json
    path: ${data.root}/en/fce/fce.test.json
    title: "FCE (Yannakoudakis, Briscoe and Medlock), test"
    licence: CLC FCE Dataset Licence, non-commercial
    url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
