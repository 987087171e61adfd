# González Ortiz et al. 2016, Table 1, row 5, with templates standardised by recording.
name: mfcc_intra_inter_printed
columns: ["mfcc/s1_*", "mfcc/s2_*", intra_dtw]
templates: {clusters: 3, sigma: 100, standardise: recording}
