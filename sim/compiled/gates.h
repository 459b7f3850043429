// A netlist of standard cells as the struct Gates, which counts the toggles of every net.
// It has no delays, and works out a net only when something that it reads has changed.
// gates.py lays out the arrays, and they stay Python's.
#define GATES

// Node n drives net n. It is a function of up to six nets, whose values it keeps in `row`.
struct Node {
    uint64_t table;
    uint32_t readers;  // Its first. The next node's first ends them.
    uint16_t level;    // Above those of all that it reads. Flip-flops and latches have level 0.
    uint8_t row;
    uint8_t flags;
};

enum Flag : uint8_t { VALUE = 1, QUEUED = 2, CLOCKED = 4, IS_CLOCK = 8, IS_OUTPUT = 16 };

struct Circuit {
    Node *nodes;
    const uint32_t *readers;      // Each a node, above three bits that say which of its inputs.
    const uint64_t *at_edge;      // For each node, its table at its clock's edge.
    const uint32_t *first_clocked;  // In `clocked`, for each net's fall and then for its rise.
    const uint32_t *clocked;
    const uint32_t *pins;  // The net of each bit of the ports.
    const bool *direct;    // For each of those, whether it comes straight from a flip-flop.
    int64_t *toggles;
    int64_t count, levels, first_output, pin_count;
    int64_t clocks;
    int64_t oscillates;
};

class Gates {
    static constexpr int MOST_ROUNDS = 1000;

    Circuit *circuit = nullptr;
    Node *nodes = nullptr;
    std::vector<uint32_t> waiting;  // A queue for each level, with room for all its nodes.
    std::vector<uint32_t *> heads, tails;
    std::vector<uint32_t> changing;
    std::vector<uint8_t> before;  // The outputs before the last edge.
    std::vector<int> indirect;
    int highest = 0;
    bool touched = true;  // Whether an output has toggled since `before`.

    static bool differs(const Node &node, uint64_t table) {
        return (table >> node.row ^ node.flags) & VALUE;
    }

    // With no branch, since whether it is wanted is hard to predict.
    ALWAYS_INLINE void queue(uint32_t number, bool wanted) {
        Node &node = nodes[number];
        const int level = node.level, added = wanted & !(node.flags & QUEUED);
        node.flags |= added * QUEUED;
        *tails[level] = number;
        tails[level] += added;
        highest = level * added > highest ? level : highest;
    }

    ALWAYS_INLINE void toggle(uint32_t net) {
        const uint8_t flags = nodes[net].flags ^= VALUE;
        circuit->toggles[net]++;
        const uint32_t *readers = circuit->readers, *end = readers + nodes[net + 1].readers;
        for (const uint32_t *reader = readers + nodes[net].readers; reader < end; reader++) {
            Node &node = nodes[*reader >> 3];
            node.row ^= 1 << (*reader & 7);
            queue(*reader >> 3, differs(node, node.table));
        }
        if (RARELY(flags & IS_OUTPUT)) touched = outputs_moved = true;
        if (flags & IS_CLOCK) {
            const uint32_t *span = circuit->first_clocked + 2 * net + (flags & VALUE);
            for (uint32_t at = span[0]; at < span[1]; at++) {
                const uint32_t number = circuit->clocked[at];
                if (!differs(nodes[number], circuit->at_edge[number])) continue;
                nodes[number].flags |= CLOCKED;
                queue(number, true);
            }
        }
    }

    // All logic settles, clock gates included, before any flip-flop or latch changes.
    NEVER_INLINE void settle() {
        for (int round = 0; round < MOST_ROUNDS; round++) {
            for (int level = 1; level <= highest; level++) {
                for (const uint32_t *at = heads[level]; at < tails[level]; at++) {
                    const uint32_t number = *at;
                    nodes[number].flags &= ~QUEUED;
                    if (differs(nodes[number], nodes[number].table)) toggle(number);
                }
                tails[level] = heads[level];
            }
            highest = 0;
            if (tails[0] == heads[0]) return;
            for (const uint32_t *at = heads[0]; at < tails[0]; at++) {
                const uint32_t number = *at;
                Node &node = nodes[number];
                if (differs(node, node.flags & CLOCKED ? circuit->at_edge[number] : node.table))
                    changing.push_back(number);
                node.flags &= ~(QUEUED | CLOCKED);
            }
            tails[0] = heads[0];
            for (const uint32_t number : changing) toggle(number);
            changing.clear();
        }
        circuit->oscillates = true;
    }

    bool level_of(int pin) const { return nodes[circuit->pins[pin]].flags & VALUE; }

  protected:
    void drive(int pin, bool value) {
        if (level_of(pin) == value) return;
        toggle(circuit->pins[pin]);
        settle();
    }

    // As in EdgeByEdge, outputs that are flip-flops are seen after the edge, and others before it.
    void edge(int pin, bool value) {
        drive(pin, !value);
        look();
        drive(pin, value);
    }

    void look() {
        if (!touched) return;
        for (const int pin : indirect) before[pin] = level_of(pin);
        touched = false;
        outputs_moved = true;
    }

    uint64_t read(int first, int width) const {
        uint64_t word = 0;
        for (int pin = first + width; pin-- > first;)
            word = word << 1 | (circuit->direct[pin] ? level_of(pin) : before[pin]);
        return word;
    }

    void count_clock() { circuit->clocks++; }

  public:
    bool outputs_moved = true;

    // Every net starts at 0, so whatever should be 1 rises now.
    void load(Circuit *given) {
        circuit = given;
        nodes = circuit->nodes;
        std::vector<uint32_t> room(circuit->levels, 1);
        for (uint32_t number = 0; number < circuit->count; number++) room[nodes[number].level]++;
        waiting.resize(circuit->count + circuit->levels);
        uint32_t *head = waiting.data();
        for (const uint32_t size : room) heads.push_back(head), head += size;
        tails = heads;
        before.resize(circuit->pin_count);
        for (int pin = circuit->first_output; pin < circuit->pin_count; pin++)
            if (!circuit->direct[pin]) indirect.push_back(pin);
        for (uint32_t number = 0; number < circuit->count; number++)
            queue(number, differs(nodes[number], nodes[number].table));
        settle();
    }
};
