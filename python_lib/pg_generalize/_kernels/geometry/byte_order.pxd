# Numbers of up to 8 bytes. With a constant size, each of these is one instruction.
cdef extern from *:
    """
    #include <string.h>
    #if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    #define AS_LITTLE_ENDIAN(bits) __builtin_bswap64(bits)
    #else
    #define AS_LITTLE_ENDIAN(bits) (bits)
    #endif
    static inline unsigned long long load_little_endian(const unsigned char *from, int size) {
        unsigned long long bits = 0;
        memcpy(&bits, from, size);
        return AS_LITTLE_ENDIAN(bits);
    }
    static inline void store_little_endian(unsigned char *to, unsigned long long bits, int size) {
        bits = AS_LITTLE_ENDIAN(bits);
        memcpy(to, &bits, size);
    }
    """
    unsigned long long load_little_endian(const unsigned char *source, int size)
    void store_little_endian(unsigned char *target, unsigned long long bits, int size)
