# The CirCor DigiScope set, version 1.0.3 (Oliveira et al., IEEE JBHI 26:2524, 2022).
# A copy named by PCGBENCH_CIRCOR or lying in data/raw is used before any download.
reader: circor
files_url: https://physionet-open.s3.amazonaws.com/circor-heart-sound/1.0.3/
zip_url: https://physionet.org/static/published-projects/circor-heart-sound/the-circor-digiscope-phonocardiogram-dataset-1.0.3.zip
