# The size of the scaled-TFR paper's Table 1.
name: tfr_stft
columns: ["tfr_stft/t28f28_*"]
