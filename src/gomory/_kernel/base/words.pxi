# Moving integers into and out of fixed-length words. See words.pxd.


cdef extern from *:
    """
    #if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
    #error "gomory needs a little-endian machine"
    #endif
    """


cdef object read_words(const uint64_t *words, int length):
    """The value as a Python int."""
    if is_one_word(words, length):
        return <int64_t>words[0]
    return int.from_bytes((<const char *>words)[:8 * length], "little", signed=True)
