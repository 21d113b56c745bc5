# text-en with technical prose, advice for students and children's stories.
defaults:
  - text-en
  - technical
  - doc-slips@pairs
  - _self_

train:
  technical:
    repeat: 4
  openstax:
    format: text
    path: ${data.root}/en/text/openstax-college-success.txt.xz
    title: "College Success, by OpenStax"
    licence: CC BY 4.0
    url: https://github.com/openstax/osbooks-college-success
    repeat: 4
  pratham:
    format: text
    path: ${data.root}/en/text/pratham-stories.txt.xz
    title: "Children's stories, by Pratham Books and their authors"
    licence: CC BY 4.0 or public domain
    url: https://github.com/global-asp/pb-source
    repeat: 4

withheld: ${data.pairs.train}
