# Linear magnitudes, and zeros for a cycle that overflows.
name: cycle_spectra_printed
columns: [cycle_spectra_printed]
