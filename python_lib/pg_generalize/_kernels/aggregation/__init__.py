"""Area aggregation (§5.2 of Haunert and Meulemans, "Partitioning Polygons via Graph Augmentation").

The entry point is `aggregate` in `_operations/aggregation.py`. Read `classes`, `subdivision` and
`adjacency` for the problem; `search`, `labelling`, `merging`, `annealing`, `fragments`, `scales`
and `crossover` for the search; and `result` for the way back. It builds on `dilation` for the cuts,
and on `simplify.layer` for members whose vertices match.

- A piece is what the cuts leave of a member. An island is a set of pieces that edges connect.
- A piece has a class, and gets a label: the class that it has in the result.
- A region is a connected set of pieces with one label, as large as can be. So regions are made,
  merged and split by changing labels alone, and those of one class never share an edge.
- An anchor is a piece whose label is its class. Every region has one at all times.
- A region is short if it is below the least area of its label, and is not a whole island.
- The pressure is the weight of the penalty for short regions.

The problem is NP-hard, and nothing is proved about the cost. For n pieces a round of the search
takes O(n log n) time and O(n) memory, and large inputs all get the same number of rounds.

Like the annealer of Haunert and Wolff that the paper uses, this one treats the least area as a
penalty and repairs afterwards. It runs several short rounds instead of one long one, and keeps the
best of each place from them.
"""
