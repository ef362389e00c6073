from pg_generalize.minlink.stabbing.beam cimport Beam
from pg_generalize.minlink.stabbing.line cimport LineFinder
from pg_generalize.minlink.stabbing.window cimport Window

cdef bint will_exceed(
    Beam beam, LineFinder finder, list[Window] windows, int reached, int limit
) except? -1
