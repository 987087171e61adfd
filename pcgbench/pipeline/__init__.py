"""The plan of what each stage reads and writes, and running an experiment on it."""
