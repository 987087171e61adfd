# One column per population and no audio: the baseline that never listens.
name: population
columns: [population]
