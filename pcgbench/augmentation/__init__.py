"""Every way to alter a recording, and the training copies."""
