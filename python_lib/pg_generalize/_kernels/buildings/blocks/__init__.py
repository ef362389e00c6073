"""Building blocks: buildings merged across narrow gaps, by joins that follow their walls.

The entry point is `builder.building_blocks`. The result resembles a morphological closing with a
square that turns with the walls. But a closing leaves buildings apart that face each other corner
to corner, and knows no barriers. So the joins are drawn one by one, and united with the buildings
in passes, until no new one appears.

Read in this order:

1. `members`, `layout`: the input, and the index of a pass.
2. `joins`, `alleys`, `links`, `yards`: what is added.
3. `survey`, `overlay`, `merging`: the joins of one pass, their union, and the passes.
4. `finishing`, `builder`: simplifying without overlaps, and who belongs where.
5. `necks`: the second try, where rounding has broken a building.

The words used here:

- A piece is a polygon on its way to be a block. Wall i runs from point i to point i + 1.
- An alley is the quadrilateral between two walls that face each other. Its depth is their distance,
  and its mouths are its other two sides.
- A link is a rectangle that joins two pieces where no alley does.
- A cluster is the pieces that came out of one union. They may touch, but do not overlap.
- A piece is fresh if the last pass made it. Two others have been compared already.

A pass takes O(n log n) time for n walls that each have few others within the gap. A gap that is
wide beside the walls is reached in steps, each of which removes the walls that the next would find.
"""
