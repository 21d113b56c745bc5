name: encoder-en
pieces: 28000
width: 192    # of a token's vector
hidden: 288   # of each LSTM
batch_tokens: 3072
