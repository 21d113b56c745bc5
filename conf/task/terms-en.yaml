name: terms-en
scowl: /usr/share/dict/scowl
cspell: node_modules/@cspell  # after npm install @cspell/dict-NAME for each of the lists
# Not cpp, which holds many misspellings.
lists:
  [software-terms, data-science, fullstack, companies, filetypes, aws, css, docker, git, golang,
   html, k8s, latex, node, php, python, ruby, rust, shell, sql, swift, typescript]
misspellings: dictionary.txt  # codespell's, from codespell_lib/data
credits:
  codespell: {format: text, path: codespell, title: "codespell's dictionary, by its contributors and English Wikipedia's", licence: CC BY-SA 3.0, url: "https://github.com/codespell-project/codespell"}
  scowl: {format: text, path: scowl, title: "SCOWL, by Kevin Atkinson and others", licence: "SCOWL's permissive terms; see NOTICE", url: "http://wordlist.aspell.net/"}
  cspell: {format: text, path: cspell, title: "cspell's dictionaries, by Street Side Software and contributors", licence: "MIT; see NOTICE", url: "https://github.com/streetsidesoftware/cspell-dicts"}
