# 74 time and frequency features.
name: diastolic_pool
columns: [diastolic_bands]
