"""What a fold fits."""
