"""Pieces for use: a partition by length with cuts that may end inside edges, and limits of size.

The entry point is `splitter.NeckPieces`. Read `feet`, `merging`, `slicing` and `bisection`, which
is the order in which they run.

- A foot is the point of a wall that is nearest to a reflex vertex across a neck. Feet become
  vertices for the partition, and those at which no cut ends are taken out again.
- A slice is a cut along an axis, as in a k-d tree, through a piece with too many vertices.
- A bisection halves a piece that still has too many, along a diagonal.

Besides the partition, that is three triangulations and O(n log n) time.
"""
