# How `pcgbench demo` shrinks params.yaml, to finish in a few minutes.
set:
  corpus: {source: conf/corpus/simulated.yaml}
  corpora:
    simulated_children: {source: conf/corpus/simulated_children.yaml}
  transfer: {train: [main, simulated_children]}
  repro_also: {transfer: true}
  results: results-simulated
  segmenters:
    adaptive: {train_on: none}
  copies:
    seconds: 6
    kinds: {noisy: 5, fast: 8, murmur: 15, hushed: 3, non_cardiac: 8}
  copy_sets:
    murmur:
      seconds: 6
      kinds:
        rerecorded_normal: 10
        rerecorded_abnormal: 6
        systolic: 6
        regurgitation: 4
        stenosis: 4
        continuous: 2
        other_sound: 8
        levelled: 4
        levelled_abnormal: 1
        levelled_systolic: 2
  splits:
    protocols:
      balanced: {repeats: 2, inner: 2}
      balanced_except_af: {repeats: 2, inner_rounds: 1}
      balanced_except_f: {repeats: 2, inner_rounds: 1}
      holdout304: {repeats: 2}
  size_curves: {blocks: [tfr_stft]}
  committee: {networks: 3, epochs: 6}
keep:
  corpora: []
  external: [murmur, robust, alignment_mfcc_intra]
  # Those of the experiments below, and the rest of the temporal-alignment paper's, for sweeps.
  blocks:
    [interval, wavelet, mfcc, intra_dtw, cycle_spectra_standardised, diastolic_printed, quality, unsegmented_coded,
     tfr_stft, contrasts, beat_dtw, rhythm, heart_quality, cycle_map, heart_evidence]
  experiments:
    - alignment_mfcc_intra
    - population_prior
    - cycle_spectra_standardised
    - diastolic_bands_printed
    - unsegmented_ensemble_coded
    - scaled_tfr_stft_inferred
    - murmur
    - robust
