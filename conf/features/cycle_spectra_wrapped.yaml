# cycle_spectra without the logarithm.
name: cycle_spectra_wrapped
columns: [cycle_spectra_wrapped]
