defaults:
  - collocation
  - _self_

name: verb
kinds: "RV|R:VERB"
