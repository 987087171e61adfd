# Everything that shapes a cached artifact. After an edit, `dvc repro` rebuilds what it affects.
# Classifiers and experiments are under conf/.

corpus:
  source: conf/corpus/physionet2016.yaml   # or the folder of your own corpus, or of CirCor
  table: null                              # the label table's name, if that folder holds several

# Further corpora, for the transfer study. Only `make external` reads them.
corpora:
  circor: {source: conf/corpus/circor.yaml}
  pascal_a: {source: conf/corpus/pascal_a.yaml}
  pascal_b: {source: conf/corpus/pascal_b.yaml}

results: results                           # where the report goes

segmenters:
  # train_on is one population, or `others` for a model per population that never saw it.
  # A corpus without such annotated states uses the shipped weights.
  springer: {train_on: a, settings: {seed: 0}}
  adaptive: {train_on: others, settings: {seed: 0}}

# A block is pcgbench/features/<module>.py, or a dotted module such as plugins.mine, given
# the corpus or a segmenter's states.
# Its family is the folder under data/features that experiments depend on.
blocks:
  interval: {family: alignment, module: interval, reads: states/springer}
  wavelet:
    {family: alignment, module: wavelet, reads: states/springer, settings: {wavelet: rbio3.9, levels: 3}}
  mfcc:
    {family: alignment, module: mfcc, reads: states/springer, settings: {filters: 26, coefficients: 13}}
  intra_dtw:
    {family: alignment, module: intra_dtw, reads: states/springer, settings: {points: 480, band_share: 0.1}}
  cycle_spectra:
    family: cycle_spectra
    module: cycle_spectra
    reads: states/springer
    settings: {parts: 10, padded_s: 0.125, standardise: true, log: true}
  cycle_spectra_printed:
    family: cycle_spectra
    module: cycle_spectra
    reads: states/springer
    settings: {standardise: false, log: false, zeros: true}
  cycle_spectra_standardised:
    {family: cycle_spectra, module: cycle_spectra, reads: states/springer, settings: {log: false, zeros: true}}
  cycle_spectra_wrapped:
    {family: cycle_spectra, module: cycle_spectra, reads: states/springer, settings: {log: false}}
  diastolic_bands:
    family: diastolic_bands
    module: diastolic_bands
    reads: states/springer
    settings: {filter_order: 4, log: true}
  diastolic_printed:
    family: diastolic_bands
    module: diastolic_bands
    reads: states/springer
    settings: {log: false, causal: false, pool: false}
  diastolic_logged:
    family: diastolic_bands
    module: diastolic_bands
    reads: states/springer
    settings: {log: true, causal: false, pool: false}
  quality: {family: diastolic_bands, module: quality, reads: corpus}
  # features=unsegmented_paper reads the first of these, and unsegmented_hybrid the second.
  unsegmented_literal: {family: unsegmented, module: unsegmented, reads: corpus, settings: {variant: literal}}
  unsegmented_printed: {family: unsegmented, module: unsegmented, reads: corpus, settings: {variant: printed}}
  unsegmented_coded: {family: unsegmented, module: unsegmented, reads: corpus, settings: {variant: coded}}
  unsegmented_pool: {family: unsegmented, module: unsegmented, reads: corpus, settings: {variant: pool}}
  tfr_stft:
    family: scaled_tfr
    module: scaled_tfr
    reads: states/springer
    settings:
      transform: stft
      sizes: [[28, 28], [8, 28]]
      variants:
        printed: {normalise: false, log: false, power: true, unit_area: false, sizes: [[28, 28]]}
        log:
          normalise: false
          sizes: [[4, 28], [8, 28], [16, 28], [28, 28], [48, 28], [28, 4], [28, 8], [28, 16], [28, 48]]
        unit_rms: {log: false, sizes: [[28, 28]]}
  tfr_ar:
    family: scaled_tfr
    module: scaled_tfr
    reads: states/springer
    settings:
      transform: ar
      sizes: [[36, 32]]
      variants:
        printed: {normalise: false, log: false, power: true}
        log:
          normalise: false
          sizes: [[4, 28], [8, 28], [16, 28], [28, 28], [48, 28], [28, 4], [28, 8], [28, 16], [28, 48], [36, 32]]
        roots: {normalise: false, log: false}
  tfr_stockwell:
    family: scaled_tfr
    module: scaled_tfr
    reads: states/springer
    settings:
      transform: stockwell
      sizes: [[36, 28]]
      variants:
        printed: {normalise: false, log: false, power: true}
        log:
          normalise: false
          sizes: [[4, 28], [8, 28], [16, 28], [28, 28], [48, 28], [28, 4], [28, 8], [28, 16], [28, 48], [36, 28]]
  tfr_wavelet_packet:
    family: scaled_tfr
    module: scaled_tfr
    reads: states/springer
    settings:
      transform: wavelet_packet
      sizes: [[28, 28]]
      variants:
        printed: {normalise: false, log: false, power: true}
        log:
          normalise: false
          sizes: [[4, 28], [8, 28], [16, 28], [28, 28], [48, 28], [28, 4], [28, 8], [28, 16], [28, 48]]
  tfr_choi_williams:
    family: scaled_tfr
    module: scaled_tfr
    reads: states/springer
    settings:
      transform: choi_williams
      sizes: [[16, 16]]
      variants:
        printed: {normalise: false, log: false, power: true, unit_area: false}
        log:
          normalise: false
          sizes: [[4, 28], [8, 28], [16, 28], [28, 28], [48, 28], [28, 4], [28, 8], [28, 16], [28, 48], [16, 16]]
        roots: {normalise: false, log: false}
  contrasts: {family: robust, module: contrasts, reads: states/adaptive}
  beat_dtw: {family: robust, module: beat_dtw, reads: states/adaptive}
  rhythm: {family: robust, module: rhythm, reads: states/adaptive, settings: {adult_bpm: 95}}
  heart_quality: {family: robust, module: quality, reads: states/adaptive, settings: {segmented: true}}
  cycle_map: {family: murmur, module: cycle_map, reads: states/adaptive}
  heart_evidence: {family: murmur, module: heart_evidence, reads: states/adaptive}

# Altered copies of normal recordings, for training only: how many of each kind per population.
copies:
  seed: 0
  seconds: 15
  kinds: {noisy: 100, fast: 150, murmur: 250, hushed: 60, non_cardiac: 250}
  blocks: [contrasts, beat_dtw, rhythm, heart_quality]

# Further sets of copies, which `set` in conf/augment chooses.
copy_sets:
  murmur:
    family: murmur
    seed: 0
    seconds: 8
    kinds:
      rerecorded_normal: 650
      rerecorded_abnormal: 350
      systolic: 280
      regurgitation: 80
      stenosis: 260
      continuous: 60
      other_sound: 250
      levelled: 120
      levelled_abnormal: 50
      levelled_systolic: 50
    blocks: [cycle_map, heart_evidence]

beats: {points: 480, band_share: 0.1}      # for inter-DTW

splits:
  seed: 2016
  protocols:
    balanced: {kind: balanced, repeats: 20, test_share: 0.3, inner: 5}
    balanced_except_af:
      {kind: balanced_except, repeats: 20, test_share: 0.3, unseen: {a: 0.3, f: 0.2}, whole: [], inner_rounds: 2}
    balanced_except_f:
      {kind: balanced_except, repeats: 20, test_share: 0.3, unseen: {f: 1.0}, whole: [a], inner_rounds: 2}
    lopo: {kind: lopo}
    grouped: {kind: kfold, folds: 5, grouped: true, inner: 3}
    kfold5: {kind: kfold, folds: 5, inner: 3}
    kfold10: {kind: kfold, folds: 10, inner: 3}
    holdout304: {kind: holdout, repeats: 20, recordings: 304, largest_share: 0.25, inner: 3}
    adapt0: {kind: adapt, recordings: 0, repeats: 5}
    adapt10: {kind: adapt, recordings: 10, repeats: 5}
    adapt40: {kind: adapt, recordings: 40, repeats: 5}
    # Replicas copy a flaw, to measure it. Their scores are on no leaderboard.
    lopo_test_tuned: {kind: lopo_test_tuned, replica: true}
    twins_across: {kind: twins, replica: true, folds: 10, inner: 3, together: false}
    twins_together: {kind: twins, replica: true, folds: 10, inner: 3, together: true}

committee: {networks: 20, epochs: 15}      # here so that the demo can shrink it

# The scaled-TFR paper's curves: each size above that has one side of `fixed_size`.
size_curves:
  blocks: [tfr_ar, tfr_stft, tfr_stockwell, tfr_wavelet_packet, tfr_choi_williams]
  protocol: kfold5
  fixed_size: 28
  variant: log
  method: [balance=none, model=tfr_svm_fixed, model.estimator.C=1.0]

pages: [alignment, cycle_spectra, diastolic_bands, unsegmented, scaled_tfr, robust]

# What `dvc repro` evaluates: conf/experiment/<name>.yaml, shown on a page of the report.
# `family: .` depends on every block.
experiments:
  alignment_interval_wavelet: {page: alignment, family: alignment}
  alignment_interval_mfcc: {page: alignment, family: alignment}
  alignment_mfcc_inter_printed: {page: alignment, family: alignment}
  alignment_mfcc_intra: {page: alignment, family: alignment}
  alignment_mfcc_intra_inter_printed: {page: alignment, family: alignment}
  alignment_replica: {page: alignment, family: alignment}
  alignment_mfcc_only: {page: alignment, family: alignment}
  alignment_intra_only: {page: alignment, family: alignment}
  population_prior: {page: alignment, family: alignment}
  cycle_spectra_printed: {page: cycle_spectra, family: cycle_spectra}
  cycle_spectra_standardised: {page: cycle_spectra, family: cycle_spectra}
  cycle_spectra_no_adasyn_inferred: {page: cycle_spectra, family: cycle_spectra}
  cycle_spectra: {page: cycle_spectra, family: cycle_spectra}
  diastolic_bands_printed: {page: diastolic_bands, family: diastolic_bands}
  diastolic_bands: {page: diastolic_bands, family: diastolic_bands}
  diastolic_bands_selected: {page: diastolic_bands, family: diastolic_bands}
  diastolic_bands_unbalanced: {page: diastolic_bands, family: diastolic_bands}
  unsegmented_ensemble_printed: {page: unsegmented, family: unsegmented}
  unsegmented_ensemble_coded: {page: unsegmented, family: unsegmented}
  unsegmented_ensemble_replica: {page: unsegmented, family: unsegmented}
  scaled_tfr_stft_printed: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_ar_printed: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_stockwell_printed: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_wavelet_packet_printed: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_choi_williams_printed: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_stft_inferred: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_ar_inferred: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_stockwell_inferred: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_wavelet_packet_inferred: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_choi_williams_inferred: {page: scaled_tfr, family: scaled_tfr}
  scaled_tfr_stft_inferred_c1: {page: scaled_tfr, family: scaled_tfr}
  murmur: {page: robust, family: murmur}
  robust: {page: robust, family: robust}
  boosted: {page: robust, family: .}
  robust_without_murmur: {page: robust, family: robust}
  robust_without_second_finding: {page: robust, family: robust}
  robust_without_beat_dtw: {page: robust, family: robust}
  robust_without_copies: {page: robust, family: robust}
  robust_without_monotone: {page: robust, family: robust}
  robust_without_population_weights: {page: robust, family: robust}
  robust_features_population_weights: {page: robust, family: robust}
  alignment_intra_only_population_weights: {page: robust, family: alignment}
  alignment_mfcc_intra_population_weights: {page: robust, family: alignment}
  cycle_spectra_population_weights: {page: robust, family: cycle_spectra}
  diastolic_bands_population_weights: {page: robust, family: diastolic_bands}
  unsegmented_population_weights: {page: robust, family: unsegmented}
  scaled_tfr_stft_population_weights: {page: robust, family: scaled_tfr}

# The experiments of the transfer study.
external:
  - murmur
  - robust
  - boosted
  - alignment_mfcc_intra
  - cycle_spectra_standardised
  - diastolic_bands_printed
  - unsegmented_ensemble_coded
  - scaled_tfr_stft_inferred

transfer:
  train: [main, circor]                    # each trains alone; every corpus tests
  together: [murmur]                       # experiments that also train on all of those at once
  blocks: []                               # to compute for further corpora, besides those that `external` needs

repro_also: {}                             # {transfer: true} adds the transfer study to a bare `dvc repro`

# What `make networks` builds, and `dvc repro` leaves alone: it needs PyTorch.
networks:
  blocks:
    embedding:
      family: embedding
      module: pcgbench.networks.embedding
      reads: corpus
      settings: {encoder: openai/whisper-tiny, layers: 2, seconds: 8, speed: 4}
  experiments: {cnn: {}, embedding: {}}
