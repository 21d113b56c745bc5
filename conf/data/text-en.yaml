# The plain English behind the shipped models, a sentence a line.
train:
  tatoeba:
    format: text
    path: ${data.root}/en/text/tatoeba.txt.xz
    title: "Tatoeba, by its contributors"
    licence: CC BY 2.0 FR
    url: https://tatoeba.org
    repeat: 1
  common-voice:
    format: text
    path: ${data.root}/en/text/common-voice.txt.xz
    title: "Mozilla Common Voice prompts"
    licence: CC0 1.0
    url: https://github.com/common-voice/common-voice
    repeat: 2
  onestopenglish:
    format: text
    path: ${data.root}/en/text/onestopenglish.txt.xz
    title: "OneStopEnglish (Vajjala and Lučić)"
    licence: CC BY-SA 4.0
    url: https://github.com/nishkalavallabhi/OneStopEnglishCorpus
    repeat: 3
  state-of-the-union:
    format: text
    path: ${data.root}/en/text/state-of-the-union.txt.xz
    title: "State of the Union addresses, compiled by Kathleen Ahrens"
    licence: public domain
    url: https://github.com/nltk/nltk_data
    repeat: 1
  oanc-slate:
    format: text
    path: ${data.root}/en/text/oanc-slate.txt.xz
    title: "Open American National Corpus, Slate"
    licence: ANC terms, unrestricted use
    url: https://anc.org/data/oanc/download/
    repeat: 1
  oanc-travel-nonfiction:
    format: text
    path: ${data.root}/en/text/oanc-travel-nonfiction.txt.xz
    title: "Open American National Corpus, travel and non-fiction"
    licence: ANC terms, unrestricted use
    url: https://anc.org/data/oanc/download/
    repeat: 1
  oanc-reports:
    format: text
    path: ${data.root}/en/text/oanc-reports.txt.xz
    title: "Open American National Corpus, reports"
    licence: ANC terms, unrestricted use
    url: https://anc.org/data/oanc/download/
    repeat: 1
  wikinews:
    format: text
    path: ${data.root}/en/text/wikinews.txt.xz
    title: "Wikinews, by its contributors"
    licence: CC BY 2.5
    url: https://en.wikinews.org
    repeat: 1
  wikipedia-1:
    format: text
    path: ${data.root}/en/text/wikipedia-1.txt.xz
    title: "Wikipedia, by its contributors, first part"
    licence: CC BY-SA 3.0
    url: https://en.wikipedia.org
    repeat: 1
  wikipedia-2:
    format: text
    path: ${data.root}/en/text/wikipedia-2.txt.xz
    title: "Wikipedia, by its contributors, second part"
    licence: CC BY-SA 3.0
    url: https://en.wikipedia.org
    repeat: 1
