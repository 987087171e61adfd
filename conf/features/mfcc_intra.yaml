# González Ortiz et al. 2016, Table 1, row 4.
name: mfcc_intra
columns: [mfcc, intra_dtw]
