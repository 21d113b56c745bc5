# The accurate model: a head weighs a pretrained encoder against the fast check.
kind: hub
tuned: false          # whether the encoder has the adapters of parts.adapters, or stays frozen
encoder: ${task.hub}  # a masked language model with safetensors weights: a hub name, or a folder
revision: null        # a commit of the encoder on the hub; null is its latest. The head records it.
int8: true            # on a CPU, run its linear layers in 8-bit integers
hidden: 6             # of the head
masked: null          # tuned: a span with this chance of an error is also read masked; null is never
reach: 1              # masked: the pieces on each side of a span whose fit is scored too
context: 13           # masked: the pieces on each side that the encoder reads
doubt: [0.05, 0.98]   # fast's findings count from this confidence, and are masked up to this score of the fix
sentences: {correct: 6000, generated: 1000, real: 600}
# In ranking words, the weight of: the fast ranker's log-probability, the confusion prior, the
# encoder's log-probability, its vectors' likeness to the written word, having several pieces,
# and having another form than the written word. A further key, tuned, weighs the log-probability
# that the tuned encoder gives it.
mix: {fast: 0.15, prior: 1.5, hub: 0.7, likeness: 8, pieces: 2, form: -1}
