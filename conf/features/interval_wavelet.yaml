# González Ortiz et al. 2016, Table 1, row 1.
name: interval_wavelet
columns: [interval, wavelet]
