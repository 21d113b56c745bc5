# The plain Japanese behind the shipped models, a sentence a line. Old fiction and temple history
# are thinned, and everyday text repeated.
train:
  tatoeba:
    format: text
    path: ${data.root}/ja/text/tatoeba.txt.xz
    title: "Tatoeba, by its contributors"
    licence: CC BY 2.0 FR
    url: https://tatoeba.org
    repeat: 3
  snow-t15:
    format: text
    path: ${data.root}/ja/text/snow-t15.txt.xz
    title: "SNOW T15, by the Natural Language Processing Laboratory, Nagaoka University of Technology"
    licence: CC BY 4.0
    url: https://github.com/kanome-chan/proto_J2J_ai
    repeat: 3
  wikinews:
    format: text
    path: ${data.root}/ja/text/wikinews.txt.xz
    title: "Japanese Wikinews, by its contributors"
    licence: CC BY 2.5
    url: https://ja.wikinews.org
    repeat: 3
  wikipedia-mixed:
    format: text
    path: ${data.root}/ja/text/wikipedia-mixed.txt.xz
    title: "Japanese Wikipedia, by its contributors, as in JaQuAD (So and others), JGLUE (Kurihara, Kawahara and Shibata) and the Wikipedia Annotated Corpus (Kyoto University)"
    licence: CC BY-SA 3.0 and 4.0
    url: https://ja.wikipedia.org
    repeat: 2
  wikipedia-kyoto:
    format: text
    path: ${data.root}/ja/text/wikipedia-kyoto.txt.xz
    title: "Bilingual Corpus of Wikipedia's Kyoto Articles, by Wikipedia's contributors and NICT"
    licence: CC BY-SA 3.0
    url: https://github.com/venali/BilingualCorpus
    repeat: 1
    every: 2
  captions:
    format: text
    path: ${data.root}/ja/text/captions.txt.xz
    title: "JSTS and JNLI, by the JGLUE authors, from YJ Captions (Miyazaki and Shimizu)"
    licence: CC BY-SA 4.0
    url: https://github.com/yahoojapan/JGLUE
    repeat: 1
  task-dialogue:
    format: text
    path: ${data.root}/ja/text/task-dialogue.txt.xz
    title: "JMRD (Kodama, Tanaka and Kurohashi) and ASDC (Megagon Labs)"
    licence: CC BY-SA 4.0 and CC BY 4.0
    url: https://github.com/ku-nlp/JMRD
    repeat: 2
  chat:
    format: text
    path: ${data.root}/ja/text/chat.txt.xz
    title: "RealPersonaChat (Yamashita, Inoue, Guo, Mochizuki, Kawahara and Higashinaka)"
    licence: CC BY-SA 4.0
    url: https://github.com/nu-dialogue/real-persona-chat
    repeat: 1
  techdocs:
    format: text
    path: ${data.root}/ja/text/techdocs.txt.xz
    title: "Japanese documentation of PHP, C++ (cpprefjp), Vue, Rust, Scala, TypeScript and Angular, by its authors and translators"
    licence: CC BY, CC BY-SA or MIT, by repository
    url: https://github.com/php/doc-ja
    repeat: 1
  aozora:
    format: text
    path: ${data.root}/ja/text/aozora.txt.xz
    title: "Aozora Bunko, by the authors and its volunteers"
    licence: public domain in Japan; Aozora Bunko file handling rules
    url: https://github.com/aozorahack/aozorabunko_text
    repeat: 1
    every: 3
