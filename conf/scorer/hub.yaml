# The accurate model: a frozen pretrained encoder weighs the doubts of the fast check.
kind: hub
encoder: ${task.hub}  # a masked language model with safetensors weights: a hub name, or a folder
revision: null        # a commit of the encoder on the hub; null is its latest. The head records it.
int8: true            # on a CPU, run its linear layers in 8-bit integers
hidden: 6             # of the head
reach: 1              # the pieces on each side of a span whose fit is scored too
context: 13           # the pieces on each side that the encoder reads
doubt: [0.05, 0.98]   # it is asked from this confidence up to this score of the first suggestion
sentences: {correct: 6000, generated: 1000, real: 600}
# In ranking words, the weight of: the fast ranker's log-probability, the confusion prior, the
# encoder's log-probability, its vectors' likeness to the written word, having several pieces,
# and having another form than the written word.
mix: {fast: 0.15, prior: 1.5, hub: 0.7, likeness: 8, pieces: 2, form: -1}
