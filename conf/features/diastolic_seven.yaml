# The seven features of Bouril et al. 2016.
name: diastolic_seven
columns:
  - diastolic_bands/diastole_s_mean
  - diastolic_bands/systole_per_rr_mean
  - diastolic_bands/quiet_amplitude_max
  - diastolic_bands/s2_peak
  - diastolic_bands/diastole_ratio_100_300_to_200_400
  - diastolic_bands/diastole_power_150_350
  - diastolic_bands/diastole_power_200_400
