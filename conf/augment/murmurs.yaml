# Simulated murmurs, recorders and other sounds; see `copy_sets` in params.yaml.
name: murmurs
set: murmur
kinds:
  - rerecorded_normal
  - rerecorded_abnormal
  - systolic
  - regurgitation
  - stenosis
  - continuous
  - other_sound
  - levelled
  - levelled_abnormal
  - levelled_systolic
