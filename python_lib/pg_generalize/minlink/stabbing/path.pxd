from pg_generalize.minlink.stabbing.line cimport LineFinder
from pg_generalize.minlink.stabbing.route cimport Route

cdef Route fewest_links(LineFinder finder, bint in_tubes)
