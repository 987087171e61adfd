# González Ortiz et al. 2016, Table 1, row 2. The paper takes S1 and S2 unless it says otherwise.
name: interval_mfcc
columns: [interval, "mfcc/s1_*", "mfcc/s2_*"]
