"""What both SQL and Python call: EWKB and plain values in, a tuple of the same out."""
