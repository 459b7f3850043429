// A core on a board: its clock, and an SPI controller that drives nothing but its pins.
// `pins.h` defines event_pins(), a bit for each, and the FrontEnd that clocks the core.
// With WAVES defined it also writes waveforms. With GATES the core is a netlist, given as data.
#include <cstdint>
#include <vector>

#ifdef WAVES
#include <algorithm>
#include <string>
#define WITH_WAVES(...) __VA_ARGS__
#else
#define WITH_WAVES(...)
#endif

namespace {

#include "design.h"

using PinState = Wide;

#ifdef WAVES
#include "every_net.h"
#include "waves.h"

struct Core : EveryNet {
    Waves waves;
    int64_t clock_half = 0;

    template <Edge edge>
    void step() {
        EdgeByEdge::step<edge>();
        if (edge == SCK_RISE || edge == SCK_FALL) waves.sck = edge == SCK_RISE;
        if (edge == CLK_RISE)
            waves.rise(*this, clock_half);
        else if (edge != CLK_FALL)
            waves.sample(*this);
    }
};
#else
using Core = EdgeByEdge;
#endif

#include "pins.h"

struct Board {
    Core core;
    FrontEnd front_end;
    int64_t sck_eighth, clock_half;  // Picoseconds, like every time here.
    int frame_bits;
    int64_t until_rise;  // Of the core clock. Relative, so no length of replay overflows it.
    uint32_t pins = 0;
    int32_t *pulses = nullptr;  // Rising edges so far, a counter for each event pin.
    WITH_WAVES(int64_t end = 0;)  // Of the present wait.

    void wait(int64_t time) {
        WITH_WAVES(end = core.waves.now + time);
        if ((until_rise -= time) < 0) catch_up();
        WITH_WAVES(core.waves.pass(core, end));
    }

    // Makes one rising edge of those that are due, or more, and returns how many.
    int64_t clock([[maybe_unused]] int64_t due) {
#if defined(UNWIRED) && !defined(WAVES) && !defined(GATES)
        return core.leap(due);
#else
        WITH_WAVES(core.waves.pass(core, end + until_rise));
        front_end.clock(core);
        return 1;
#endif
    }

    NEVER_INLINE void catch_up() {
        const int64_t period = 2 * clock_half;
        int64_t due = until_rise + period >= 0 ? 1 : (period - 1 - until_rise) / period;
        do {
            const int64_t made = clock(due);
            until_rise += made * period;
            due -= made;
            if (const uint32_t now = event_pins(core); RARELY(now != pins)) {
                for (uint32_t rose = now & ~pins, pin = 0; rose; rose >>= 1, pin++)
                    if (pulses && (rose & 1)) pulses[pin]++;
                pins = now;
            }
        } while (due);
    }

    bool shift(bool bit, bool deselect) {
        core.set_cs_n(false);
        core.set_copi(bit);
        WITH_WAVES(core.waves.sample(core));
        wait(2 * sck_eighth);
        core.step<SCK_RISE>();
        bool reply = core.get_cipo();  // Computed from the state before the edge.
        wait(4 * sck_eighth);
        core.step<SCK_FALL>();
        if (deselect) {
            core.set_cs_n(true);
            core.step<NO_EDGE>();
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
                  decltype(FrontEnd::hold) hold, [[maybe_unused]] void *circuit) {
    Board *board = new Board{{}, {hold}, sck_eighth, clock_half, int(frame_bits), clock_half};
    WITH_WAVES(board->core.clock_half = clock_half);
#ifdef GATES
    board->core.load(static_cast<Circuit *>(circuit));
#endif
    board->core.set_cs_n(true);
    board->core.set_rst(true);
    board->core.step<NO_EDGE>();
    board->wait(4 * clock_half);
    board->core.set_rst(false);
    board->core.step<NO_EDGE>();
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
