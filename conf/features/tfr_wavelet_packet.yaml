# The size of the scaled-TFR paper's Table 1.
name: tfr_wavelet_packet
columns: ["tfr_wavelet_packet/t28f28_*"]
