- id: gecnn
  name: gecnn
  description: Proofread English and Japanese prose. Add --fix to args to apply the safe fixes.
  entry: gecnn check --force-exclude
  language: python
  files: (?i)\.(md|markdown|mdx|txt|html?|tex|docx|rst|rest|adoc|asciidoc|ipynb)$
  exclude: (^|/)(CMakeLists|robots|constraints|requirements[^/]*)\.txt$|\.fixed(-\d+)?\.docx$
  # Each process would load the models again.
  require_serial: true
- id: gecnn-source
  name: gecnn (comments and docstrings)
  description: Proofread the comments and docstrings of source files.
  entry: gecnn check --force-exclude
  language: python
  files: |
    (?ix)\.(bash|c|cc|cjs|cpp|cs|css|cts|cu|cxx|dart|go|h|hh|hpp|hs|hxx|java|jl|js|jsx
    |kt|kts|lua|mjs|mts|php|pxd|py|pyi|pyw|pyx|r|rake|rb|rs|scala|sh|sql|swift|ts|tsx|zsh)$
  require_serial: true
