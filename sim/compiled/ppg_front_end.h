// The wires between the PPG core and its front end. They record the pins clock by clock, hand the
// record to Python as each sample is held, and answer the ADC's trials against the level returned.
// steady_pins(), early_pins() and late_pins() lay the pins out as spec/ppg_core/pins.py says.

struct PpgWires {
    using Hold = int32_t (*)(const void *runs, int64_t bytes);

    Hold hold = nullptr;
    std::vector<PinState> runs;  // Each a state above its length in clocks.
    PinState steady = 0, state = 0, previous = 0;
    uint64_t length = 0;
    int32_t level = 0;
    bool sampling = false, was_sampling = false;

    // A step's outputs come from the state before its edge. So the rising step, with `clk` still
    // low, completes the record of the clock that it ends, and the falling step begins the next.
    void clock(Core &core) {
        core.set_sar_comparator(level >= int32_t(core.get_sar_dac()));
        core.set_clk(false);
        core.step<CLK_RISE>();
        record(state | late_pins(core));
        core.set_clk(true);
        core.step<CLK_FALL>();
        if (core.outputs_moved) steady = steady_pins(core);
        core.outputs_moved = false;
        state = steady | early_pins(core);
        sampling = core.get_adc_sample();
    }

    void record(PinState now) {
        if (now != previous) {
            if (length) runs.push_back(previous << LENGTH_BITS | length);
            if (was_sampling && !sampling) {
                level = hold(runs.data(), runs.size() * sizeof(PinState));
                runs.clear();
            }
            previous = now;
            length = 0;
            was_sampling = sampling;
        }
        length++;
    }
};
