# Set A of the PASCAL Classifying Heart Sounds Challenge 2011, from a phone app.
# It states no licence and is never downloaded. Without PCGBENCH_PASCAL, the study goes on without it.
reader: pascal
set: a
