name: collocation
# The error kinds that the check answers for: Cambridge's, NUCLE's, then ERRANT's.
kinds: "R[VNJY]|CL|Wci|R:(VERB|NOUN|ADJ|ADV)"
# Further kinds that it learns from, and those that are corrected first, as checking would have
# corrected them. These are REALEC's, whose choice of tense has one modal verb for another.
learned_kinds: "lex_(item|part)_choice|Word_choice|Often_confused|Absence_comp_colloc|Inappropriate_register|Modals|Tense_choice|Prepositions|Prepositional_verb|Transitive|Conjunctions|Linking_device"
mended_kinds: Spelling
repeats: 10            # the most errors with one pair of words that the head takes from essays
# Pruning is learned to these limits, which set the speed: the share of correct words that get a
# closer look, among those that have candidates, and the share of fixes that stay candidates then.
pruning: {words: 0.05, fixes: 0.98}
mix_errors: 600        # scorer=hub: the most real errors that scorer.mix learns from
hub: FacebookAI/roberta-base  # the encoder of scorer=hub
sentences: 30000       # of plain text, to generate errors in
generated: {confusions: 16000, miscollocations: 1500, prepositions: 2500}
unlisted: 0.35         # the share of generated confusions that the prior does not list
teacher: accurate      # the model that ranks candidates for `taught` words of the text
taught: 0
adapt: habits          # with init: train only the weights of the user's habits, or all
habit_penalty: 0.005   # holds a habit's weight to what its sentences need
# Places in a step: to keep, to detect, and to rank.
batch:
  {correct: 120, edited: 100, generated: 11, prepositions: 10, real: 36, essays: 10,
   generated_ranked: 28, real_ranked: 28, essays_ranked: 36, taught_ranked: 56}

sample:
  pairs: {format: pairs, path: "${package:}/english/choice/training/sample.tsv", title: "gecnn's sample pairs (model-labelled)", licence: MIT}
