# text-en with technical prose, advice for students and children's stories.
defaults:
  - text-en
  - doc-slips@pairs
  - _self_

train:
  technical:
    format: text
    path: ${data.root}/en/text/technical.txt.xz
    title: "Documentation of Python (PEPs), Ethereum (EIPs), Swift, React, GitHub's Open Source Guides, Symfony, OWASP, D2L, Rails and cp-algorithms, by their contributors"
    licence: public domain, CC0, Apache 2.0, CC BY or CC BY-SA, by repository
    url: https://github.com/python/peps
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
