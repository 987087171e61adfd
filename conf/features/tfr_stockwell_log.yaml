# The logarithm, without unit RMS, at the size of the scaled-TFR paper's Table 1.
name: tfr_stockwell_log
columns: ["tfr_stockwell/log_t36f28_*"]
