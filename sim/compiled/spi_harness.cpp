// A core on a board: its clock, and an SPI controller that drives nothing but its pins.
// `core.cc` is the design from CXXRTL, `edges.h` its form for one edge at a time, and `pins.h`
// defines event_pins(), a bit for each, and the FrontEnd that clocks the core. With WAVES defined
// it also writes waveforms.
#include <cstdint>
#include <vector>

#include "core.cc"

#ifdef WAVES
#include "waves.h"
#define WITH_WAVES(...) __VA_ARGS__
#else
#define WITH_WAVES(...)
#endif

namespace {

// CXXRTL would queue a memory write on every clock, even with no bit enabled.
template <class Memory, class Word>
void queue_if_enabled(Memory &memory, size_t index, const Word &data, const Word &mask, int order) {
    if (mask) memory.update(index, data, mask, order);
}

template <size_t Bits>
bool commit_change(cxxrtl::memory<Bits> &memory) {
    cxxrtl::observer nobody;
    return !memory.write_queue.empty() && memory.commit(nobody);
}

template <size_t Bits>
bool commit_change(cxxrtl::wire<Bits> &wire) {
    bool changed = wire.curr != wire.next;
    wire.curr = wire.next;
    return changed;
}

using PinState = unsigned __int128;

#include "edges.h"

struct Core : EdgeByEdge {
#ifdef WAVES
    Waves waves;
    int64_t clock_half = 0;

    template <bool clk_rise, bool clk_fall, bool sck_rise, bool sck_fall>
    void step() {
        EdgeByEdge::step<clk_rise, clk_fall, sck_rise, sck_fall>();
        if (sck_rise || sck_fall) waves.sck = sck_rise;
        if (clk_rise)
            waves.rise(*this, clock_half);
        else if (!clk_fall)
            waves.sample(*this);
    }
#endif
};

#include "pins.h"

enum Edge { NO_EDGE, SCK_RISE, SCK_FALL };

struct Board {
    Core core;
    FrontEnd front_end;
    int64_t sck_eighth, clock_half;  // Picoseconds, like every time here.
    int frame_bits;
    int64_t until_rise;  // Of the core clock. Relative, so no length of replay overflows it.
    uint32_t pins = 0;
    int32_t *pulses = nullptr;  // Rising edges so far, a counter for each event pin.

    // One pass settles the design, except that a reset which a flip-flop drives acts on the next.
    template <Edge edge>
    void step() {
        core.step<false, false, edge == SCK_RISE, edge == SCK_FALL>();
    }

    void wait(int64_t time) {
        WITH_WAVES(const int64_t end = core.waves.now + time);
        for (until_rise -= time; until_rise < 0; until_rise += 2 * clock_half) {
            WITH_WAVES(core.waves.pass(core, end + until_rise));
            front_end.clock(core);
            uint32_t now = event_pins(core);
            for (uint32_t rose = now & ~pins, pin = 0; rose; rose >>= 1, pin++)
                if (pulses && (rose & 1)) pulses[pin]++;
            pins = now;
        }
        WITH_WAVES(core.waves.pass(core, end));
    }

    bool shift(bool bit, bool deselect) {
        core.p_cs__n.set(false);
        core.p_copi.set(bit);
        WITH_WAVES(core.waves.sample(core));
        wait(2 * sck_eighth);
        step<SCK_RISE>();
        bool reply = core.p_cipo.get<bool>();  // Computed from the state before the edge.
        wait(4 * sck_eighth);
        step<SCK_FALL>();
        if (deselect) {
            core.p_cs__n.set(true);
            step<NO_EDGE>();
        }
        wait(2 * sck_eighth);
        return reply;
    }

    void send(uint16_t *words, int64_t columns) {
        for (int64_t column = 0; column < columns; column++, words++) {
            bool ends_frame = frame_bits && (column + 1) * 16 % frame_bits == 0;
            uint16_t reply = 0;
            for (int bit = 15; bit >= 0; bit--)
                reply = reply << 1 | shift(*words >> bit & 1, ends_frame && bit == 0);
            *words = reply;
        }
    }
};

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

Board *board_open(int64_t sck_eighth, int64_t clock_half, int64_t phase, int64_t frame_bits,
                  decltype(FrontEnd::hold) hold) {
    Board *board = new Board{{}, {hold}, sck_eighth, clock_half, int(frame_bits), clock_half};
    WITH_WAVES(board->core.clock_half = clock_half);
    board->core.p_cs__n.set(true);
    board->core.p_rst.set(true);
    board->step<NO_EDGE>();
    board->wait(4 * clock_half);
    board->core.p_rst.set(false);
    board->step<NO_EDGE>();
    board->wait(phase);
    return board;
}

void board_close(Board *board) { delete board; }

void board_short_frame(Board *board, int64_t bits) {
    while (bits--) board->shift(false, bits == 0);
}

// Replaces `words` (rows x columns) with the replies. `pulses` is (rows + 1) x pin_count:
// its row n counts the edges while exactly n bursts had ended.
void board_exchange(Board *board, uint16_t *words, int64_t rows, int64_t columns, int64_t period,
                    int32_t *pulses, int64_t pin_count) {
    const int64_t burst = columns * 16 * 8 * board->sck_eighth;
    board->pulses = pulses;
    for (int64_t row = 0; row < rows; row++) {
        board->send(words + row * columns, columns);
        board->pulses += pin_count;
        board->wait(row + 1 == rows ? period : period > burst ? period - burst : 0);
    }
    board->pulses = nullptr;
}

// Likewise, but each row waits for an event pin. Returns whether it always came in time.
bool board_on_demand(Board *board, uint16_t *words, int64_t rows, int64_t columns, int64_t pin,
                     int64_t settle_clocks, int64_t patience) {
    const int64_t pause = settle_clocks * 2 * board->clock_half;
    for (int64_t row = 0; row < rows; row++) {
        int64_t waited = 0;
        do {
            board->wait(pause);
            if ((waited += pause) > patience) return false;
        } while (!(board->pins >> pin & 1));
        board->send(words + row * columns, columns);
    }
    return true;
}

#ifdef WAVES
void waves_open(Board *board, double from_s, double to_s, double speed, Waves::Write write) {
    Waves &waves = board->core.waves;
    waves.from_s = from_s;
    waves.to_s = to_s;
    waves.speed = speed;
    waves.write = write;
}

void waves_mark(Board *board, double at_s) {
    board->core.waves.mark_s = at_s;
    board->core.waves.marked = board->core.waves.now;
}

void waves_flush(Board *board) { board->core.waves.flush(); }
#endif

}  // extern "C"
#pragma GCC visibility pop
