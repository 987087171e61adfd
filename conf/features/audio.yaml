# For a model that reads the audio itself.
name: audio
columns: []
