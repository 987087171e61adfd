# The 18 formulas of Zabihi et al. 2016, with frames every 10 ms and the cepstra of their entry.
name: unsegmented_hybrid
columns: [unsegmented_printed]
