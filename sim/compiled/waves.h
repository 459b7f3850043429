// Writing a stretch of a replay as VCD. The engine computes only what the next edge needs, so each
// sample computes every net afresh from its state. Times are in ps of the simulation.
struct Waves {
    using Write = int32_t (*)(const void *text, int64_t bytes);
    static constexpr size_t CODES = std::size(EveryNet::WIDTHS);

    Wide values[CODES] = {}, shown[CODES] = {};
    std::string text;
    Write write = nullptr;
    double from_s = 0, to_s = 0, mark_s = 0, speed = 1;  // The recording is at mark_s at `marked`.
    int64_t now = 0, marked = 0, falls = 0, sampled = -1;
    bool clk = false, sck = false;

    // Show the core as it is now. Of several changes at one time, the last counts.
    void sample(const EveryNet &core) {
        const double at_s = mark_s + 1e-12 * speed * (now - marked);
        if (!write || at_s < from_s || at_s > to_s) return;
        const bool first = sampled < 0;
        if (first) text = EveryNet::HEAD;
        values[0] = uint64_t(int64_t(1e3 * at_s));
        core.show(values, clk, sck);
        text += "#" + std::to_string(sampled = std::max(now, sampled + 1)) + "\n";
        for (size_t code = 0; code < CODES; code++)
            if (first || values[code] != shown[code]) change(code);
        if (text.size() > 1 << 20) flush();
    }

    void change(size_t code) {
        const int width = EveryNet::WIDTHS[code];
        shown[code] = values[code];
        if (width > 1) text += 'b';
        for (int bit = width; bit--;) text += shown[code] >> bit & 1 ? '1' : '0';
        text += (width > 1 ? " n" : "n") + std::to_string(code) + "\n";
    }

    // The engine takes the clock's fall straight after its rise, but it is shown in its place.
    void pass(const EveryNet &core, int64_t until) {
        if (clk && falls <= until) {
            now = falls;
            clk = false;
            sample(core);
        }
        now = until;
    }

    void rise(const EveryNet &core, int64_t clock_half) {
        clk = true;
        falls = now + clock_half;
        sample(core);
    }

    void flush() {
        if (!text.empty()) write(text.data(), text.size());
        text.clear();
    }
};
