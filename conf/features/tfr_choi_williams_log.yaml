# The logarithm, without unit RMS, at the size of the scaled-TFR paper's Table 1.
name: tfr_choi_williams_log
columns: ["tfr_choi_williams/log_t16f16_*"]
