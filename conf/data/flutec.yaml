# Real learner sentences, for evaluation only.
dev:
  flutec:
    format: edits-jsonl
    path: ${data.root}/ja/particles/flutec.dev.jsonl
    title: "FLUTEC ratings (Suzuki and others), dev"
    licence: not stated; evaluation only
    url: https://github.com/tmu-nlp/autoJQE
test:
  flutec:
    format: edits-jsonl
    path: ${data.root}/ja/particles/flutec.test.jsonl
    title: "FLUTEC ratings (Suzuki and others), test"
    licence: not stated; evaluation only
    url: https://github.com/tmu-nlp/autoJQE
