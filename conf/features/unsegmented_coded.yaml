# The 18 features as the entry of Zabihi et al. 2016 computes them.
name: unsegmented_coded
columns: [unsegmented_coded]
