# The size of the scaled-TFR paper's Table 1.
name: tfr_stockwell
columns: ["tfr_stockwell/t36f28_*"]
