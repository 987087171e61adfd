# No logarithm and no unit RMS, at the size of the scaled-TFR paper's Table 1.
name: tfr_ar_printed
columns: ["tfr_ar/printed_t36f32_*"]
