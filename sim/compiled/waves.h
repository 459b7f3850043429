// Writing a stretch of a replay as VCD. The fast engine computes only what the next edge needs, so
// each sample copies its state to a plain instance of the design, which computes every net.
// `state.h` defines copy_state(). Times are in ps of the simulation.
#include <algorithm>
#include <cxxrtl/cxxrtl_vcd.h>

using Design = cxxrtl_design::p_core;
#include "state.h"

struct Waves {
    using Write = int32_t (*)(const void *text, int64_t bytes);

    Design view;
    cxxrtl::vcd_writer vcd;
    cxxrtl::value<64> recording_ms;
    Write write = nullptr;
    double from_s = 0, to_s = 0, mark_s = 0, speed = 1;  // The recording is at mark_s at `marked`.
    int64_t now = 0, marked = 0, falls = 0, sampled = -1;
    bool clk = false, sck = false;

    Waves() {
        cxxrtl::debug_items items;
        view.debug_info(&items, nullptr, "top ");
        items.add("top recording_ms", cxxrtl::debug_item(recording_ms));
        vcd.timescale(1, "ps");
        vcd.add(items, [](const std::string &name, const cxxrtl::debug_item &item) {
            const bool made_up = name[name.rfind(' ') + 1] == '_' && name.back() == '_';
            return item.type != cxxrtl::debug_item::MEMORY && !made_up;
        });
    }

    // Show the core as it is now. Of several changes at one time, the last counts.
    void sample(const Design &core) {
        const double at_s = mark_s + 1e-12 * speed * (now - marked);
        if (!write || at_s < from_s || at_s > to_s) return;
        copy_state(view, core);
        view.p_clk.set(clk);
        view.p_sck.set(sck);
        view.commit();  // So that it sees no edge.
        view.eval();
        recording_ms.set(uint64_t(int64_t(1e3 * at_s)));
        vcd.sample(sampled = std::max(now, sampled + 1));
        if (vcd.buffer.size() > 1 << 20) flush();
    }

    // The engine takes the clock's fall straight after its rise, but it is shown in its place.
    void pass(const Design &core, int64_t until) {
        if (clk && falls <= until) {
            now = falls;
            clk = false;
            sample(core);
        }
        now = until;
    }

    void rise(const Design &core, int64_t clock_half) {
        clk = true;
        falls = now + clock_half;
        sample(core);
    }

    void flush() {
        if (!vcd.buffer.empty()) write(vcd.buffer.data(), vcd.buffer.size());
        vcd.buffer.clear();
    }
};
