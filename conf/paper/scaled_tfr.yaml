title: Scaled time-frequency maps
citation: Computing in Cardiology 43 (2016). Our copy has no title or authors.
experiment: scaled_tfr_stft_inferred
protocol: kfold5
published: 85.40
hidden_score: 84
gap: >-
  The paper gives neither the logarithm that its table points to nor the SVM's C; its figure lies between
  ours with C = 1 and with C tuned.
# Its Table 1, by feature block.
figures:
  tfr_stft: {sensitivity: 75.03, specificity: 95.76, score: 85.40}
  tfr_ar: {sensitivity: 69.92, specificity: 94.64, score: 82.28}
  tfr_stockwell: {sensitivity: 72.78, specificity: 95.02, score: 83.90}
  tfr_wavelet_packet: {sensitivity: 65.26, specificity: 93.98, score: 79.62}
  tfr_choi_williams: {sensitivity: 63.15, specificity: 87.22, score: 75.19}
