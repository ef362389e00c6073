"""Minimum-link simplification: few links within a Fréchet distance, with the topology kept.

After Guibas, Hershberger, Mitchell and Snoeyink, "Approximating Polygons and Subdivisions with
Minimum-Link Paths". The entry point is `simplifier.simplify_borders`, between `paths` and
`assembly`. Read `borders`, `chain`, `tube`, `rays`, `proposals`, `search` and `fitting` for one
border, and `sections` for where that search is needed. Then read `simplifier`, `faults` and
`contacts` for the repair. `budget` finds a tolerance for a point count. `close_fit` moves the
vertices of a finished draft closer to the input. `metric` and `frames` let all of it measure true
distance on a map of the globe.

- A border is a polyline of the input. Its ends, the nodes, stay where they are.
- Tidy borders meet only at their ends, as those of valid polygons and of a coverage do.
- A corner is a vertex off a straight run. A section is the part of a border between two that stay.
- A link is a segment of the result. A chain is a run of links, and a draft has one for each border.
- A position is a vertex index of the input plus a parameter t. Each vertex of a chain has one.
- A link's stretch is the input between the positions of its ends.
- The tube is the discs around the input's vertices, and the hull of each two in a row. A pin is a
  disc of radius 0, and a ring's anchor is the vertex that it keeps.
- A fault is a change of topology, and is blamed on a link. Links clash if they meet and may not.
- A knot is a place where a line of the input crosses itself.

A link is within the Fréchet distance of its stretch if its ends are near their positions and it
stabs the stretch's discs in order (Theorem 10). The paper finds the fewest such links in
O(n² log² n) time (Theorem 16). A beam search finds nearly as few in linear time, and `lower_bound`
proves how many are needed. The paper's chains may cross, and the best that do not are NP-hard to
find (§3.2, §3.3). Here rounds of local repair remove the faults, within a limit on work.
"""
