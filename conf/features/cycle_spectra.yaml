# 3,500 spectral values of the parts of a cycle.
name: cycle_spectra
columns: [cycle_spectra]
