"""Dilation partitions (Haunert and Meulemans, "Partitioning Polygons via Graph Augmentation").

The entry points are `problem.PartitionProblem` and `measure.dilation_of`. Read `candidates`, `tour`
and `fewest`; for weights `cheapest`, `program`, `fronts` and `corridor`; for holes `pruning`.
The package `necks` builds on them.

- A candidate is a diagonal that may be cut. It is satisfied if a path between its ends, along walls
  and cuts, is at most `tau` times its length.
- Walls are the boundary's edges and the bridges: cuts made beforehand to join the holes.
- Going round the walls, candidates open and close like brackets. What lies between a candidate's
  brackets is its inside, and the cell of the polygon just behind it is its face.
- A candidate is cut (SELF), or satisfied through its inside (LEAF) or its outside (ROOT). In the
  last case it has an allowance: how long the path outside may be.
- An option is a partial solution for an inside. A front is the options that no other beats in both
  cost and length, and the resolution is about how many of them thinning keeps.

Without holes, the fewest cuts take O(n) time after the mesh. With weights a pass takes O(n r²) at
resolution r, and the exact problem is NP-hard (Theorem 2). Holes add shortest-path searches.

Unlike the paper, `fewest` keeps one state for a candidate and not three, `cheapest` thins fronts
and rounds no weights, and `pruning` drops the cuts that the heuristic of §4.3 makes needlessly.
"""
