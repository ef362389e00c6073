"""Buildings: the fewest walls within a Hausdorff distance, and among those the least area moved.

The entry point is `simplifier.simplify_building`. The method is the shortcut graph of Haunert and
Wolff, "Optimal and Topologically Safe Simplification of Building Footprints" (2010). They solve an
integer program, since the problem is NP-hard. Here a shortest cycle is found first, and what makes
it invalid is then banned.

Read in this order:

1. `footprint`, `walls`: the input, and the lines on which a result may lie.
2. `stretch`: whether two walls may meet, and the area that this moves.
3. `graph`, `cycles`, `draft`: all such pairs, and the cheapest way round each ring.
4. `faults`, `search`, `ladder`: what makes a draft invalid, and the best draft that is not.
5. `directions`, `sampling`, `touches`, `staircase`, `squaring`: the walls for 'square'.
6. `simplifier`, `result`.
7. `barriers`, `blocks`: many buildings merged into blocks, which are simplified as above.

The words used here:

- An edge is a maximal straight piece of an input ring. Position 3.5 is the middle of edge 3.
- A wall is a directed line that a result may use. Its anchor ties it to the input: an own wall's
  is its whole edge, and a square wall's is one point.
- A shortcut is two walls that meet in a corner. Its stretch is the input from anchor to anchor.
- The backbone is a cycle of shortcuts for each ring, which are known to be valid together.
- A draft is one cycle of walls for each ring. A fault is a set of its corners that cannot all stay.
- A heading is one of the four ways that a square wall can run, counted counter-clockwise.

With n walls, and stretches of up to k, the graph takes O(n k²) time and O(n k) memory, and the
cycles O(n k²). Avoiding faults is exponential at worst. Each stage has a fixed budget and a share
for each wall, beyond which k is cut and the search repeated on its own result. So long input takes
linear memory, and linear time but for the logarithm of the box tree.
"""
