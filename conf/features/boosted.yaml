# Much of every paper, with no attempt to cancel the stethoscope.
name: boosted
columns:
  - interval
  - wavelet
  - mfcc
  - intra_dtw
  - diastolic_bands
  - unsegmented_pool
  - "tfr_stft/t8f28_*"
  - contrasts
  - beat_dtw
  - rhythm
  - heart_quality
