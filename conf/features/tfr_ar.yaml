# The size of the scaled-TFR paper's Table 1.
name: tfr_ar
columns: ["tfr_ar/t36f32_*"]
