name: particle
kinds: particle
hub: FacebookAI/xlm-roberta-base  # the encoder of scorer=hub
adaptation: AUG        # TRG: real errors alone; SRC: pseudo-errors alone; ALL: both; AUG: augmented
multiplier: 1.0        # on the rates of pseudo-errors, from 0 to 2
pseudo_sentences: null # use only this many sentences of the plain text
scanner: true          # whether the neural head also reads parts.scanner, if that fits its encoder
noise: 0.25            # the share of everyday lines that get an error of another kind too
smoothing: 0.5         # added to the count of each pair of the commonest particles
kana_rate: 0.01        # how often は, を and へ are typed as they sound
prior: 0.00003         # the paper's scorer: the penalty on its squared weights
adapt: habits          # with init: train only the weights of the user's habits, or all
habit_penalty: 0.002   # holds a habit's weight to what its sentences need
batch: {pseudo: 128, real: 12}

sample:
  pairs: {format: pairs, path: "${package:}/japanese/particle/training/sample.tsv", title: "gecnn's sample pairs (model-labelled)", licence: MIT}
