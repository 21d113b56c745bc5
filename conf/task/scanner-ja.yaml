name: scanner-ja
size: 192              # of a character's state
layers: 6
slip_rate: 0.028       # generated slips for each character
batch_characters: 5400
real_pairs: 1          # real errors in a batch, each with its corrected sentence
learner_share: 0.3     # of everyday lines, those that get the particle errors of data.learners
