from pg_generalize.minlink.draft cimport Draft
from pg_generalize.minlink.sided.guide cimport Guide

cdef Draft simplify_guide(Guide guide)
