# The training set of the PhysioNet/CinC Challenge 2016 (Liu et al., Physiol Meas 37:2181, 2016).
# A copy named by PCGBENCH_DATA or lying in data/raw is used before any download.
# With this base_url, PhysioNet's faster open bucket is tried first. Any other is used alone.
reader: physionet2016
base_url: https://physionet.org/files/challenge-2016/1.0.0/
