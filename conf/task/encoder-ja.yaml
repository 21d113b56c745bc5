name: encoder-ja
pieces: 16000
width: 160    # of a token's vector
hidden: 256   # of each LSTM
batch_tokens: 2560
nothing: 0.15 # the share of gaps between tokens at which it learns that no token belongs
