# @package _global_
# The scaled-TFR paper, Computing in Cardiology 43 (2016), Table 1, with all of our additions.
defaults:
  - override /features: tfr_wavelet_packet
  - override /select: relieff
  - override /balance: equal_classes
  - override /model: tfr_svm

name: scaled_tfr_wavelet_packet
about:
  title: "Scaled time-frequency maps: wavelet packet, with our additions"
  reading: ours
  baseline: scaled_tfr_wavelet_packet_inferred
  change: Each recording at unit RMS, and classes of equal weight
  leaderboard: false
protocols: [kfold5, balanced, grouped, lopo]
repeats: {balanced: 5}
published: {kfold5: 79.62}
