# Documentation of software and mathematics, with its short code spans.
train:
  technical:
    format: text
    path: ${data.root}/en/text/technical.txt.xz
    title: "Documentation of Python (PEPs), Ethereum (EIPs), Swift, React, GitHub's Open Source Guides, Symfony, OWASP, D2L, Rails and cp-algorithms, by their contributors"
    licence: public domain, CC0, Apache 2.0, CC BY or CC BY-SA, by repository
    url: https://github.com/python/peps
