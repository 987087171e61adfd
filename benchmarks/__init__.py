"""Speed measurements, each beside a peer that gives the same answers."""
