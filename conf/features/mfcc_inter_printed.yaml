# González Ortiz et al. 2016, Table 1, row 3, with templates standardised by recording.
name: mfcc_inter_printed
columns: ["mfcc/s1_*", "mfcc/s2_*"]
templates: {clusters: 3, sigma: 100, standardise: recording}
