# News that no model trains on, to count false alarms. The first half is dev.
dev:
  news:
    format: text
    path: ${data.root}/ja/false-alarms/wikinews.txt
    title: "Japanese Wikinews, held out, dev"
    licence: CC BY 2.5
    url: https://ja.wikinews.org
    portion: [0, 0.5]
test:
  news:
    format: text
    path: ${data.root}/ja/false-alarms/wikinews.txt
    title: "Japanese Wikinews, held out, test"
    licence: CC BY 2.5
    url: https://ja.wikinews.org
    portion: [0.5, 1]
