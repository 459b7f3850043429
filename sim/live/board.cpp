// A live board's RTL with its three chips and a UART, joined by nothing but their pins.
// `rates.h` defines CLOCK_HZ and BAUD.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <vector>

namespace {

#include "design.h"
#include "rates.h"

#include "body.h"
#include "i2c_target.h"
#include "lis3dh.h"
#include "max30102.h"
#include "mcp3008.h"

// As in board.py.
struct Conditions {
    double light, axes, adc, acknowledges, sda_stuck, scl_stuck, slow_rise;
    double light_clock, axes_clock, axes_address, coupling, loose_leads, light_is_clone, least_counter;
};
enum Pin { SCL, SDA, SCL_LOW, SDA_LOW, CS_N, SCK, COPI, CIPO, TX, BEAT, NO_SENSOR };

// The chips, and the wires that they share. Each I2C line is pulled up, and driven only low.
struct Chips {
    Body body;
    Max30102 light{&body};
    Lis3dh axes{&body};
    Mcp3008 adc{&body};
    Conditions now = {};
    bool scl = true, sda = true, scl_was_free = true, sda_was_free = true;

    // A chip that has been without power starts afresh.
    void change(const Conditions &to, double now_s) {
        if (!now.light) light = Max30102(&body);
        if (!now.axes) axes = Lis3dh(&body);
        if (!now.adc) adc = Mcp3008(&body);
        light.catch_up(now_s);
        now = to;
        light.acknowledges = axes.acknowledges = to.acknowledges;
        light.clock_ratio = to.light_clock, light.coupling = to.coupling;
        light.is_clone = to.light_is_clone, light.least_counter = to.least_counter;
        axes.clock_ratio = to.axes_clock, axes.address = to.axes_address;
        adc.loose_leads = to.loose_leads;
    }

    // One step of time. Returns whether the lines may move again without a new cause.
    bool settle(bool scl_low, bool sda_low, double now_s) {
        const bool held = (now.light && light.pulls_sda) || (now.axes && axes.pulls_sda);
        const bool scl_free = !scl_low && !now.scl_stuck;
        const bool sda_free = !sda_low && !now.sda_stuck && !held;
        const bool new_scl = scl_free && (scl_was_free || !now.slow_rise);
        const bool new_sda = sda_free && (sda_was_free || !now.slow_rise);
        const bool moved = new_scl != scl || new_sda != sda;
        scl = new_scl, sda = new_sda, scl_was_free = scl_free, sda_was_free = sda_free;
        if (moved && now.light) light.see(scl, sda, now_s);
        if (moved && now.axes) axes.see(scl, sda, now_s);
        return moved || scl != scl_free || sda != sda_free;
    }

    bool convert(bool cs_n, bool sck, bool copi, double now_s) {
        adc.see(cs_n, sck, copi, now_s);
        return !(now.adc && adc.pulls_low);
    }
};

// The computer's end: eight data bits and a stop bit, timed from each start bit.
struct Serial {
    static constexpr double BIT = double(CLOCK_HZ) / BAUD;

    std::deque<uint8_t> to_send;
    std::vector<uint8_t> received;
    int64_t sent_from = -1, heard_from = -1;
    int heard_bits = 0, word = 0;
    bool was_high = false;

    bool send(int64_t clock) {
        if (sent_from < 0) sent_from = clock;
        const int bit = (clock - sent_from) / BIT;
        if (bit < 10) return (to_send.front() << 1 | 1 << 9) >> bit & 1;
        to_send.pop_front();
        sent_from = -1;
        return true;
    }

    // Call it at each change of the line, and once more before the bytes are taken.
    void hear(bool level, int64_t clock) {
        for (; heard_from >= 0 && heard_from + (heard_bits + 0.5) * BIT < clock; heard_bits++) {
            word |= was_high << heard_bits;
            if (heard_bits < 9) continue;
            if (was_high) received.push_back(word >> 1);
            heard_from = -1;
        }
        if (heard_from < 0 && was_high && !level) heard_from = clock, heard_bits = word = 0;
        was_high = level;
    }
};

struct Board {
    EdgeByEdge core;
    Chips chips;
    Serial serial;
    int64_t clocks = 0;
    bool hub_sck = false, settling = true, cipo = true;
    uint32_t adc_pins = 0;

    double now_s() const { return double(clocks) / CLOCK_HZ; }

    void clock() {
        core.step<CLK_RISE>();
        clocks++;
        if (core.outputs_moved || settling) wires();
        if (RARELY(!serial.to_send.empty())) core.set_rx(serial.send(clocks));
    }

    NEVER_INLINE void wires() {
        core.outputs_moved = false;
        if (hub_sck != core.get_hub_sck())
            (hub_sck = !hub_sck) ? core.step<SCK_RISE>() : core.step<SCK_FALL>();
        settling = chips.settle(core.get_i2c__scl_low(), core.get_i2c__sda_low(), now_s());
        core.set_i2c__scl(chips.scl);
        core.set_i2c__sda(chips.sda);
        const bool cs_n = core.get_adc__cs_n(), sck = core.get_adc__sck();
        if (const uint32_t pins = cs_n << 1 | sck; pins != adc_pins) {
            adc_pins = pins;
            core.set_adc__cipo(cipo = chips.convert(cs_n, sck, core.get_adc__copi(), now_s()));
        }
        if (serial.was_high != core.get_tx()) serial.hear(core.get_tx(), clocks);
    }

    uint16_t pins() const {
        return chips.scl << SCL | chips.sda << SDA | core.get_i2c__scl_low() << SCL_LOW |
               core.get_i2c__sda_low() << SDA_LOW | core.get_adc__cs_n() << CS_N |
               core.get_adc__sck() << SCK | core.get_adc__copi() << COPI | cipo << CIPO |
               core.get_tx() << TX | core.get_beat() << BEAT | core.get_no_sensor() << NO_SENSOR;
    }
};

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

Board *board_open() { return new Board; }

void board_close(Board *board) { delete board; }

void board_reset(Board *board) {
    board->core.set_rx(true);
    board->core.set_rst(true);
    for (int clock = 0; clock < 4; clock++) board->clock();
    board->core.set_rst(false);
}

void board_change(Board *board, const Conditions *conditions) {
    board->chips.change(*conditions, board->now_s());
    board->settling = true;
}

// The rows must outlive their use. The first holds for `delay_s`.
void board_play(Board *board, const float *rows, int64_t count, double delay_s) {
    if (board->chips.now.light) board->chips.light.catch_up(board->now_s());
    board->chips.body = {rows, count, board->now_s() + delay_s};
}

void board_send(Board *board, const uint8_t *bytes, int64_t count) {
    board->serial.to_send.insert(board->serial.to_send.end(), bytes, bytes + count);
}

// Returns how many bytes the board sent meanwhile. `trace`, if given, gets the pins at each clock.
int64_t board_run(Board *board, int64_t clocks, uint8_t *bytes, uint16_t *trace) {
    while (clocks--) {
        board->clock();
        if (RARELY(trace)) *trace++ = board->pins();
    }
    Serial &serial = board->serial;
    serial.hear(serial.was_high, board->clocks);
    const int64_t count = std::copy(serial.received.begin(), serial.received.end(), bytes) - bytes;
    serial.received.clear();
    return count;
}

// Another controller drives the chips for so many clocks, while the RTL stands still.
uint16_t board_drive(Board *board, uint16_t pins, int64_t clocks) {
    Chips &chips = board->chips;
    while (chips.settle(pins >> SCL_LOW & 1, pins >> SDA_LOW & 1, board->now_s())) continue;
    const bool cipo = chips.convert(pins >> CS_N & 1, pins >> SCK & 1, pins >> COPI & 1, board->now_s());
    board->clocks += clocks;
    return chips.scl << SCL | chips.sda << SDA | cipo << CIPO;
}

}  // extern "C"
#pragma GCC visibility pop
