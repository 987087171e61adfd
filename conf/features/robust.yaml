# Only comparisons within one recording, in which the stethoscope cancels.
name: robust
columns: ["contrasts/systole*", "contrasts/diastole*", beat_dtw]
