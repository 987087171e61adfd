# The seven features of Bouril et al. 2016, from zero-phase filters and without logarithms.
name: diastolic_printed
columns:
  - diastolic_printed/diastole_s_mean
  - diastolic_printed/systole_per_rr_mean
  - diastolic_printed/quiet_amplitude_max
  - diastolic_printed/s2_peak
  - diastolic_printed/diastole_ratio_100_300_to_200_400
  - diastolic_printed/diastole_power_150_350
  - diastolic_printed/diastole_power_200_400
