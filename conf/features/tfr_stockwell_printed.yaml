# No logarithm and no unit RMS, at the size of the scaled-TFR paper's Table 1.
name: tfr_stockwell_printed
columns: ["tfr_stockwell/printed_t36f28_*"]
