name: collocation
# The error kinds that the check answers for: Cambridge's, NUCLE's, then ERRANT's.
kinds: "R[VNJY]|CL|Wci|R:(VERB|NOUN|ADJ|ADV)"
hub: FacebookAI/roberta-base  # the encoder of scorer=hub
sentences: 30000       # of plain text, to generate errors in
generated: {confusions: 16000, miscollocations: 1500, prepositions: 2500}
unlisted: 0.35         # the share of generated confusions that the prior does not list
teacher: accurate      # the model that ranks candidates for `taught` words of the text
taught: 0
adapt: habits          # with init: train only the weights of the user's habits, or all
habit_penalty: 0.005   # holds a habit's weight to what its sentences need
# Places in a step: to keep, to detect, and to rank.
batch: {correct: 160, generated: 28, real: 24, generated_ranked: 28, real_ranked: 28, taught_ranked: 56}

sample:
  pairs: {format: pairs, path: "${package:}/english/choice/training/sample.tsv", title: "gecnn's sample pairs (model-labelled)", licence: MIT}
