"""Fuzzing of the EWKB reader."""
