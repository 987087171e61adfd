# No logarithm, unit RMS or unit-area window, at the size of the scaled-TFR paper's Table 1.
name: tfr_choi_williams_printed
columns: ["tfr_choi_williams/printed_t16f16_*"]
