# text-ja with four times the technical prose.
defaults:
  - text-ja
  - typos-ja@pairs
  - _self_

train:
  techdocs-more:
    format: text
    path: ${data.root}/ja/text/techdocs-more.txt.xz
    title: "Japanese documentation of 68 further projects, by its authors and translators"
    licence: by repository
    url: the repositories of the further typos
    paragraphs: true

withheld:
  typos-ja: ${data.pairs.train.typos-ja}
  more-typos:
    format: pairs-jsonl
    path: ${data.root}/ja/typos/more-train.jsonl
