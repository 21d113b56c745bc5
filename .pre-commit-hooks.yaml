- id: gecnn
  name: gecnn
  description: Proofread English and Japanese prose. Add --fix to args to apply the safe fixes.
  entry: gecnn check --force-exclude
  language: python
  files: (?i)\.(md|markdown|mdx|txt|html?|tex|docx)$
  exclude: (^|/)(CMakeLists|robots|constraints|requirements[^/]*)\.txt$|\.fixed(-\d+)?\.docx$
  # Each process would load the models again.
  require_serial: true
