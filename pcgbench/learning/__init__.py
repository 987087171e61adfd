"""Estimators: selection, balancing, classifiers and the rules for answering unsure."""
