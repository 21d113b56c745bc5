name: mistype
kinds: ".*"
hub: FacebookAI/xlm-roberta-base  # the encoder of scorer=hub
generated: 9000        # sentences with a generated slip
held_out_only: false   # use only the lines of text that the scanner, encoder and n-gram recipes skip
adapt: habits          # with init: train only the weights of the user's habits, or all
habit_penalty: 0.01    # holds a habit's weight to what its sentences need
batch: {correct: 96, generated: 64, real: 16}  # places in a step

sample:
  pairs: {format: pairs, path: "${package:}/japanese/mistype/training/sample.tsv", title: "gecnn's sample pairs (model-labelled)", licence: MIT}
