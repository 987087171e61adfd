# González Ortiz et al. 2016, Table 1, row 3.
name: mfcc_inter
columns: ["mfcc/s1_*", "mfcc/s2_*"]
templates: {clusters: 3, sigma: 100}
