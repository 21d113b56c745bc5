# Further typos from 68 repositories. No stage learns from the typos of five of them, which stand
# for books that the model has not met: gecnn evaluate task=mistype data=more-typos-ja.
train:
  more-typos:
    format: pairs-jsonl
    path: ${data.root}/ja/typos/more-train.jsonl
    title: "Further typos in Japanese documentation and blogs"
    licence: by repository
    url: the history of repositories such as https://github.com/mamezou-tech/mamezou-tech-site
    only: ^(?!.*(arch-guidelines|typescript-book-jp|utcode-learn|iij/bootcamp|sapper-blog-app))
dev:
  more-typos:
    format: pairs-jsonl
    path: ${data.root}/ja/typos/more-train.jsonl
    title: "Further typos in Japanese documentation and blogs, five held-out repositories"
    licence: by repository
    url: the history of repositories such as https://github.com/future-architect/arch-guidelines
    only: arch-guidelines|typescript-book-jp|utcode-learn|iij/bootcamp|sapper-blog-app
test:
  more-typos:
    format: pairs-jsonl
    path: ${data.root}/ja/typos/more-test.jsonl
    title: "Further typos in Japanese documentation, test"
    licence: by repository
    url: the history of repositories such as https://github.com/rurema/doctree
