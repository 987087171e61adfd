title: Cycle spectra
citation: Computing in Cardiology 43 (2016); contact author Hung-Wen Chiu. Our copy has no title.
experiment: cycle_spectra_standardised
protocol: holdout304
published: 85.7
gap: >-
  The paper scores one draw of 304 recordings, with a standard error of about 3, and counts no unsure answers;
  ours is the mean of many draws, and counts them.
figures:
  cycle_spectra_printed: &table_1 {sensitivity: 84.4, specificity: 86.9, accuracy: 86.5, score: 85.7}
  cycle_spectra_standardised: *table_1
  cycle_spectra_no_adasyn_inferred: {sensitivity: 58.6, accuracy: 88.8}
