# Exam essays by Russian learners. The marking is incomplete: an unmarked word may be wrong.
train:
  realec:
    format: bea-json
    path: ${data.root}/en/realec/essays.jsonl.xz
    title: "REALEC, by the School of Linguistics, HSE University, and its students (Kuzmenko and Kutuzov)"
    licence: CC BY-SA 4.0, as MultiGED-2023 states; the copies hold no licence text
    url: https://realec.org
    unmarked: 0.3
