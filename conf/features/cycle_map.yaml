# The typical cycle against its own quietest parts, in which the stethoscope cancels.
name: cycle_map
columns: [cycle_map]
