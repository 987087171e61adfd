# The logarithm, without unit RMS, at the size of the scaled-TFR paper's Table 1.
name: tfr_wavelet_packet_log
columns: ["tfr_wavelet_packet/log_t28f28_*"]
