cdef int poll() except? -1
