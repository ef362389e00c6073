cdef int turns_left
cdef int check_now() except -1

cdef inline int poll() except -1:
    global turns_left
    turns_left -= 1
    return check_now() if turns_left < 0 else 0
