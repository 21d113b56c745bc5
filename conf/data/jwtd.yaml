# The Japanese Wikipedia Typo Dataset, v2, unpacked.
train:
  jwtd:
    format: jwtd
    path: ${data.root}/ja/jwtd/train.jsonl
    title: "Japanese Wikipedia Typo Dataset (Tanaka, Murawaki, Kawahara and Kurohashi), train"
    licence: CC BY-SA 3.0
    url: https://nlp.ist.i.kyoto-u.ac.jp/nl-resource/JWTD/jwtd_v2.0.tar.gz
test:
  jwtd:
    format: jwtd
    path: ${data.root}/ja/jwtd/test.jsonl
    title: "Japanese Wikipedia Typo Dataset, test"
    licence: CC BY-SA 3.0
    url: https://nlp.ist.i.kyoto-u.ac.jp/nl-resource/JWTD/jwtd_v2.0.tar.gz
