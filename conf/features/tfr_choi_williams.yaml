# The size of the scaled-TFR paper's Table 1.
name: tfr_choi_williams
columns: ["tfr_choi_williams/t16f16_*"]
