# Moving integers into and out of fixed-length words. See words.pxd.


cdef extern from *:
    """
    #if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
    #error "gomory needs a little-endian machine"
    #endif
    """


cdef int write_words(uint64_t *words, int length, num value) except -1 nogil:
    cdef int index
    if is_narrow(value):
        words[0] = value
        for index in range(1, length):
            words[index] = sign_word(value)
        return 0
    with gil:
        data = to_python(value).to_bytes(8 * length, "little", signed=True)
        memcpy(words, <const char *>data, 8 * length)
    return 0


cdef object read_words(const uint64_t *words, int length):
    """The value as a Python int."""
    if is_one_word(words, length):
        return <int64_t>words[0]
    return int.from_bytes((<const char *>words)[:8 * length], "little", signed=True)
