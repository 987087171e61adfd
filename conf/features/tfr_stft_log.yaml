# The logarithm, without unit RMS, at the size of the scaled-TFR paper's Table 1.
name: tfr_stft_log
columns: ["tfr_stft/log_t28f28_*"]
