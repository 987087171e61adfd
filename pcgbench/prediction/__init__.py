"""A trained model at work on users' recordings. Nothing on the way to an answer imports scikit-learn."""
