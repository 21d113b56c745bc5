# Corrected learner essays without error kinds, for research: weights trained on them may not be sold.
train:
  wi-a:
    format: bea-json
    path: ${data.root}/en/wi/A.train.json
    title: "Write & Improve (Yannakoudakis, Andersen, Geranpayeh, Briscoe and Nicholls), level A"
    licence: CEWI Dataset Licence, non-commercial
    url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
  wi-b:
    format: bea-json
    path: ${data.root}/en/wi/B.train.json
    title: "Write & Improve (Yannakoudakis, Andersen, Geranpayeh, Briscoe and Nicholls), level B"
    licence: CEWI Dataset Licence, non-commercial
    url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
  wi-c:
    format: bea-json
    path: ${data.root}/en/wi/C.train.json
    title: "Write & Improve (Yannakoudakis, Andersen, Geranpayeh, Briscoe and Nicholls), level C"
    licence: CEWI Dataset Licence, non-commercial
    url: https://www.cl.cam.ac.uk/research/nl/bea2019st/
