# cycle_spectra_printed of the standardised recording.
name: cycle_spectra_standardised
columns: [cycle_spectra_standardised]
