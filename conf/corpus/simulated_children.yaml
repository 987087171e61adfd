# Simulated children, shaped like CirCor. Scores on them say nothing about real hearts.
reader: simulated_children
subjects: 36
seed: 0
