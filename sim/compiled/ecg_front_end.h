// The wires between the ECG ASIC's digital and analog parts. Python works out D_OUT ahead of time
// from the 77 bits, and again as soon as they change. Clock 0 is that of the first shift.
struct EcgWires {
    using Hold = int32_t (*)(const void *request, int64_t bytes);

    Hold hold = nullptr;
    struct {
        PinState config;
        int64_t first;
        uint8_t d_out[SAMPLES];
    } request = {0, -SAMPLES, {}};
    int64_t now = -1;

    // Call it after each falling edge of the ASIC's clock.
    void compare(Core &core, PinState config) {
        if (now < 0 && !core.get_cfg_shift()) return;
        now++;
        if (now - request.first >= SAMPLES || config != request.config) {
            request.config = config;
            request.first = now;
            hold(&request, sizeof request);
        }
        core.set_d_out(bool(request.d_out[now - request.first]));
    }
};
