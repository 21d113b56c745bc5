# Typos from the history of documentation repositories.
train:
  typos-ja:
    format: pairs-jsonl
    path: ${data.root}/ja/typos/train.jsonl
    title: "Typos in Japanese documentation, train"
    licence: by repository
    url: the commits that say typo or 誤字 in repositories such as https://github.com/php/doc-ja
dev:
  typos-ja:
    format: pairs-jsonl
    path: ${data.root}/ja/typos/dev.jsonl
    title: "Typos in Japanese documentation, dev"
    licence: by repository
    url: the commits that say typo or 誤字 in repositories such as https://github.com/php/doc-ja
test:
  typos-ja:
    format: pairs-jsonl
    path: ${data.root}/ja/typos/test.jsonl
    title: "Typos in Japanese documentation, test"
    licence: by repository
    url: the commits that say typo or 誤字 in repositories such as https://github.com/php/doc-ja
