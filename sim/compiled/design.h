// A design as the struct EdgeByEdge, after what its generated code needs.
#define ALWAYS_INLINE __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#define NEVER_INLINE __attribute__((noinline))

using Wide = unsigned __int128;

enum Edge { NO_EDGE, CLK_RISE, CLK_FALL, SCK_RISE, SCK_FALL };

inline bool parity(Wide word) { return __builtin_parityll(uint64_t(word >> 64) ^ uint64_t(word)); }

// A write to a memory, which waits until all that reads it at the same edge has done so.
template <class Word>
struct Write {
    uint32_t address = 0;
    Word word = 0, mask = 0;

    void queue(uint32_t to, Word value, Word bits) { address = to, word = value, mask = bits; }

    void put(Word *memory) const {
        if (mask) memory[address] ^= (memory[address] ^ word) & mask;
    }

    // Returns whether the memory changed.
    bool commit(Word *memory) {
        if (!mask) return false;
        const Word flipped = (memory[address] ^ word) & mask;
        memory[address] ^= flipped;
        mask = 0;
        return flipped;
    }
};

#include "edges.h"
