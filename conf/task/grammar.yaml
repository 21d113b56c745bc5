name: grammar
# The error kinds that the check answers for, in corpora that name kinds: the Cambridge codes for
# determiners, prepositions, agreement, number, verb form and punctuation, then ERRANT's and NUCLE's.
kinds: "[MURF]D|[MUR]T|AG[ADNQV]|[FC]N|FV|[MUR]P|[MUR]:(DET|PREP|PUNCT|ORTH|NOUN:NUM|VERB:(SVA|FORM))|ArtOrDet|Prep|Nn|SVA|Vform"
# The Cambridge codes that each rule answers for. Capitals have no code of their own, and count as
# punctuation there; a doubled word counts as an unnecessary one of its class.
rule_kinds:
  article: "[MURF]D"
  preposition: "[MUR]T"
  agreement: "AG[ADQV]"
  number: "AGN|[FC]N"
  verb-form: "FV"
  tense: "TV"
  pronoun: "[RF]A"
  punctuation: "[MUR]P"
  capital: "RP"
  doubled: "U[ACDTV]"
  missing: "M[ACV]"
  extra: "U[ACV]"
hub: FacebookAI/roberta-base  # the encoder of scorer=hub
adapt: habits         # with init: train only the weights of the user's habits, or all
habit_penalty: 0.02   # holds a habit's weight to what its sentences need
held_out_only: false  # use only the text and the real errors that the tagger's recipe skips
generated: 70000      # the most sentences of correct text, some of which get errors
batch: {generated: 192, real: 64}  # sentences in a step

flawed: 0.6      # the share of sentences that get errors
genre: 2         # the power of a corpus's error_share in that share
rate: 1.0        # their mean rate of errors, as a multiple of the real one
fragments: 0.15  # the share that become headings, list items and the like

# REALEC's kinds whose correction is a matter of taste, or needs more than the sentence.
vague: "Tense_choice|lex_item_choice|Word_choice|Inappropriate_register|Absence_explanation|Redundant_comp|Coherence|Linking_device|Discourse|Word_order|Standard|Ref_device"

errors:
  # Factors on the real rates, for errors that the sentence alone gives away.
  form: 2.0
  case: 1.5
  verb: 1.7       # further, for a verb's base form and third person
  agreement: 3.5  # is and are, this and these, a and an, and their like
  preposition: 2.0
  # Chances for each sentence, of errors that exam essays seldom hold.
  doubled: 0.012
  lower_start: 0.008
  lower_i: 0.03
  no_question_mark: 0.04
  splice: 0.025

sample:
  pairs: {format: pairs, path: "${package:}/english/grammar/training/sample.tsv", title: "gecnn's sample pairs (model-labelled)", licence: MIT}
