# English errors that authors of documentation mended, from the history of their repositories.
train:
  doc-slips:
    format: pairs
    path: ${data.root}/en/doc-slips/train.tsv
    title: "Errors mended in the documentation of Python, Ethereum, GitHub, Symfony, OWASP, D2L, Rails, cp-algorithms and Build Web Application with Golang, by their contributors"
    licence: public domain, CC0, CC BY or CC BY-SA, by repository
    url: the commits that mend typos in repositories such as https://github.com/python/peps
dev:
  doc-slips:
    format: pairs
    path: ${data.root}/en/doc-slips/dev.tsv
    title: "Errors mended in the Kubernetes community's documents and Node.js Best Practices"
    licence: Apache 2.0 and CC BY-SA 4.0
    url: https://github.com/kubernetes/community
test:
  doc-slips:
    format: pairs
    path: ${data.root}/en/doc-slips/test.tsv
    title: "Errors mended in the documentation of NestJS, InnerSource Patterns and Django Girls"
    licence: MIT and CC BY-SA 4.0
    url: https://github.com/nestjs/docs.nestjs.com
