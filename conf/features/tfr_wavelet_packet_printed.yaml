# No logarithm and no unit RMS, at the size of the scaled-TFR paper's Table 1.
name: tfr_wavelet_packet_printed
columns: ["tfr_wavelet_packet/printed_t28f28_*"]
