// A MAX30102 in its heart-rate and SpO2 modes. It has no interrupts, thermometer or multi-LED mode.
// The numbers are the chip's own, and are kept apart from the RTL's on purpose.
struct Max30102 : I2cTarget {
    double clock_ratio = 1, coupling = 1;
    bool is_clone = false;
    int least_counter = 0;

    explicit Max30102(const Body *body) : I2cTarget(0x57), body(body) { reset(); }

    // Take the samples that are due.
    void catch_up(double now_s) {
        if (!leds()) next_s = now_s + period_s();
        for (; next_s <= now_s; next_s += period_s()) convert();
    }

  private:
    enum { WR_PTR = 4, OVF_COUNTER, RD_PTR, FIFO_DATA, FIFO_CONFIG, MODE, SPO2, LED1_PA = 12 };
    static constexpr int DEPTH = 32, FULL_SCALE = (1 << 18) - 1;

    const Body *body;
    uint8_t registers[256], pointer = 0;
    uint32_t fifo[DEPTH][2] = {}, popped[2] = {}, noise = 1;
    double next_s = 0, sums[2] = {};
    int stored = 0, summed = 0, byte_of_sample = 0;

    void reset() {
        std::fill_n(registers, 256, 0);
        registers[0xFE] = 3, registers[0xFF] = 0x15;
        stored = summed = byte_of_sample = 0;
    }

    int leds() const { return (registers[MODE] & 0x86) == 2 ? (registers[MODE] & 1) + 1 : 0; }
    int width_code() const { return registers[SPO2] & 3; }

    // A rate that is too high for the pulses' width becomes the highest that is not.
    double period_s() const {
        constexpr int RATES[] = {50, 100, 200, 400, 800, 1000, 1600, 3200};
        constexpr int HIGHEST[2][4] = {{7, 6, 6, 5}, {6, 5, 4, 3}};
        const int code = std::min(registers[SPO2] >> 2 & 7, HIGHEST[leds() == 2][width_code()]);
        return 1 / (RATES[code] * clock_ratio);
    }

    // LED1 is lit first. It is red, but infrared in a clone. A sample is stored as the last pulse ends.
    void convert() {
        constexpr double WIDTHS_S[] = {69e-6, 118e-6, 215e-6, 411e-6};
        for (int led = 0; led < leds(); led++) {
            const double lit_s = next_s - (leds() - led - 0.5) * WIDTHS_S[width_code()];
            const double ma = 0.2 * registers[LED1_PA + led];
            const double na = coupling * ma * body->at(Body::RED_NA_PER_MA + (led ^ is_clone), lit_s);
            noise = noise * 1664525 + 1013904223;
            const double counts = na / (2048 << (registers[SPO2] >> 5 & 3)) * (FULL_SCALE + 1);
            sums[led] += std::clamp(counts + (noise >> 29) - 3, 0.0, double(FULL_SCALE));
        }
        if (++summed >= 1 << std::min(registers[FIFO_CONFIG] >> 5, 5)) store();
    }

    void store() {
        const bool full = stored == DEPTH, rolls_over = registers[FIFO_CONFIG] & 0x10;
        if (full && registers[OVF_COUNTER] < 31) registers[OVF_COUNTER]++;
        if (full && rolls_over) advance(RD_PTR, -1);
        if (stored < DEPTH) {
            const uint32_t kept = ~0u << (3 - width_code());
            for (int led : {0, 1}) fifo[registers[WR_PTR]][led] = uint32_t(sums[led] / summed) & kept;
            advance(WR_PTR, 1);
        }
        sums[0] = sums[1] = summed = 0;
    }

    void advance(int which, int change) {
        registers[which] = (registers[which] + 1) % DEPTH;
        stored += change;
    }

    void point(uint8_t byte) override { pointer = byte; }

    void write(uint8_t byte, double now_s) override {
        catch_up(now_s);
        if (pointer == MODE && (byte & 0x40)) {
            reset();
        } else if (pointer >= WR_PTR && pointer <= RD_PTR) {
            registers[pointer] = byte % DEPTH;
            stored = (registers[WR_PTR] - registers[RD_PTR] + DEPTH) % DEPTH;
            byte_of_sample = 0;
        } else if (pointer < 0xFE) {
            registers[pointer] = byte;
        }
        pointer += pointer != FIFO_DATA;
    }

    // The data sheet has it 0 until a sample is lost. Some real modules count the samples that wait.
    uint8_t counter() const {
        const int lost = registers[OVF_COUNTER];
        return std::max(lost ? lost : stored % DEPTH, least_counter);
    }

    // The top six bits of a sample's three bytes mean nothing, so they are set to catch a reader.
    uint8_t read(double now_s) override {
        catch_up(now_s);
        if (pointer != FIFO_DATA) {
            const uint8_t address = pointer++;
            return address == OVF_COUNTER ? counter() : registers[address];
        }
        if (!byte_of_sample && stored) {
            std::copy_n(fifo[registers[RD_PTR]], 2, popped);
            advance(RD_PTR, -1);
            registers[OVF_COUNTER] = 0;
        }
        const int byte = byte_of_sample;
        byte_of_sample = (byte + 1) % (3 * std::max(leds(), 1));
        return (popped[byte / 3] | ~FULL_SCALE) >> 8 * (2 - byte % 3);
    }
};
