# Six simulated populations. Scores on them say nothing about real hearts.
reader: simulated
recordings: 240
seed: 0
