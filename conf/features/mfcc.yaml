# Cepstra of all four states.
name: mfcc
columns: [mfcc]
