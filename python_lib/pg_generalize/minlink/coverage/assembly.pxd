from pg_generalize.minlink.coverage.network cimport Network
from pg_generalize.minlink.draft cimport Draft

cdef object write_members(Network network, Draft draft, object geoms)
