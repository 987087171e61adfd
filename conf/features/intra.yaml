# Variation between a recording's own beats.
name: intra
columns: [intra_dtw]
