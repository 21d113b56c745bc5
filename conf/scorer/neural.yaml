kind: neural   # neural; linear, the same features without the encoder; or paper
mode: joint    # spelling: joint; pipeline, which corrects and then tags; spelling alone; or tags alone
kenlm: true
rules: refined+failure  # mistype: whose matches the head sees, of refined, first and failure; or null
ngrams: true   # particle, paper: the n-gram link templates
size: 96       # of the layers that score a change
tagger_size: 320
dropout: 0.2
