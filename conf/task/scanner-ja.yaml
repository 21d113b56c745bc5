name: scanner-ja
slip_rate: 0.022       # generated slips for each character
batch_characters: 3600
