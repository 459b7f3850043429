// An MCP3008 with a reference of 3.3 V. An AD8232's output is on channel 0, and its two lead-off
// pins on 1 and 2. The other channels are grounded.
struct Mcp3008 {
    bool pulls_low = false;  // Otherwise its output is high or floats, and reads high.
    int loose_leads = 0;     // A bit for each lead-off pin, besides the body's.

    explicit Mcp3008(const Body *body) : body(body) {}

    // Call it whenever a pin changes.
    void see(bool cs_n, bool sck, bool din, double now_s) {
        if (cs_n) {
            rises = 0, pulls_low = false;
        } else if (sck && !was_sck && (rises || din)) {
            if (++rises <= COMMAND_BITS) command = command << 1 | din;
        } else if (!sck && was_sck && rises > COMMAND_BITS) {
            fall(now_s);
        }
        was_sck = sck;
    }

  private:
    static constexpr int COMMAND_BITS = 5;

    const Body *body;
    bool was_sck = false;
    int rises = 0, code = 0;
    uint8_t command = 0;

    double volts(int channel, double now_s) const {
        const bool body_is_off = body->at(Body::LEADS_OFF, now_s) > 0;
        if (channel == 0) return loose_leads || body_is_off ? 3.3 : body->at(Body::ECG_V, now_s);
        return channel <= 2 && (body_is_off || (loose_leads >> (channel - 1) & 1)) ? 3.3 : 0;
    }

    // It holds its input and gives a null bit, then the code from the top, then from the bottom.
    void fall(double now_s) {
        const int after = rises - COMMAND_BITS - 1;
        if (!after) {
            const int channel = command & 7;
            const double other = command & 8 ? 0 : volts(channel ^ 1, now_s);
            code = std::clamp(1024 * (volts(channel, now_s) - other) / 3.3, 0.0, 1023.0);
        }
        pulls_low = after > 19 || !(code >> std::abs(10 - after) & 1);
    }
};
