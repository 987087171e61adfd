# diastolic_printed, with the logarithms of amplitudes, powers and their ratio.
name: diastolic_logged
columns:
  - diastolic_logged/diastole_s_mean
  - diastolic_logged/systole_per_rr_mean
  - diastolic_logged/quiet_amplitude_max
  - diastolic_logged/s2_peak
  - diastolic_logged/diastole_ratio_100_300_to_200_400
  - diastolic_logged/diastole_power_150_350
  - diastolic_logged/diastole_power_200_400
