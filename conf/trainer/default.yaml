steps: 1000
learning_rate: 0.003
warmup: 0.01         # the share of steps over which the rate rises
weight_decay: 0.02
validate_every: 100
patience: 5          # stop after this many validations without a gain; null never stops
save_seconds: 45     # the most work that a kill can lose
device: cpu          # or cuda, cuda:1
threads: null        # null leaves the choice to PyTorch
accumulate: 1        # batches whose mean gradient makes a step, in each process
