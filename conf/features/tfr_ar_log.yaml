# The logarithm, without unit RMS, at the size of the scaled-TFR paper's Table 1.
name: tfr_ar_log
columns: ["tfr_ar/log_t36f32_*"]
