# Typical learner errors, written by teachers of Japanese.
train:
  teacher:
    format: edits-jsonl
    path: ${data.root}/ja/particles/teacher.train.jsonl
    title: "Teacher corpus, by Alex Kimn and the teachers who wrote it, train"
    licence: "not stated in the copy; third parties give CC BY 4.0 (doi:10.5281/zenodo.4276130)"
    url: https://github.com/ahkimn/japanese_gec
dev:
  teacher:
    format: edits-jsonl
    path: ${data.root}/ja/particles/teacher.dev.jsonl
    title: "Teacher corpus, by Alex Kimn and the teachers who wrote it, dev"
    licence: "not stated in the copy; third parties give CC BY 4.0 (doi:10.5281/zenodo.4276130)"
    url: https://github.com/ahkimn/japanese_gec
test:
  teacher:
    format: edits-jsonl
    path: ${data.root}/ja/particles/teacher.test.jsonl
    title: "Teacher corpus, by Alex Kimn and the teachers who wrote it, test"
    licence: "not stated in the copy; third parties give CC BY 4.0 (doi:10.5281/zenodo.4276130)"
    url: https://github.com/ahkimn/japanese_gec
