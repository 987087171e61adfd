# Only comparisons within one recording, in which the stethoscope cancels.
name: robust
columns: ["contrasts/systole*", "contrasts/faint*", beat_dtw, rhythm]
