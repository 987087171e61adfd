# The 18 features of Zabihi et al. 2016 as printed, with nothing from the authors' entry that the paper does not need.
name: unsegmented_paper
columns:
  - unsegmented_literal/lpc_[13689]
  - unsegmented_literal/lpc_10
  - unsegmented_literal/entropy
  - unsegmented_literal/tsallis
  - unsegmented_literal/mfcc_min_mean
  - unsegmented_literal/mfcc_*_spread
  - unsegmented_literal/a5_entropy
  - unsegmented_literal/d5_renyi
  - unsegmented_literal/d4_entropy
  - unsegmented_literal/d3_log_variance
  - unsegmented_literal/centroid_hz
  - unsegmented_literal/band_[79]
