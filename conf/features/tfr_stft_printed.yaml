# No logarithm, unit RMS or unit-area window, at the size of the scaled-TFR paper's Table 1.
name: tfr_stft_printed
columns: ["tfr_stft/printed_t28f28_*"]
