// The wires between the ECG ASIC's digital and analog parts. Python works out D_OUT ahead of time
// from the 77 bits, and again as soon as they change. Clock 0 is that of the first shift.
struct FrontEnd {
    using Hold = int32_t (*)(const void *request, int64_t bytes);

    Hold hold = nullptr;
    struct {
        PinState config;
        int64_t first;
        uint8_t d_out[SAMPLES];
    } request = {0, -SAMPLES, {}};
    int64_t now = -1;

    void clock(Core &core) {
        core.step<true, false, false, false>();
        core.step<false, true, false, false>();
        if (now < 0 && !core.p_cfg__shift.get<bool>()) return;
        now++;
        bool fresh = now - request.first < SAMPLES;
        if (core.outputs_moved) {
            core.outputs_moved = false;
            fresh = fresh && config_pins(core) == request.config;
            request.config = config_pins(core);
        }
        if (!fresh) {
            request.first = now;
            hold(&request, sizeof request);
        }
        core.p_d__out.set(bool(request.d_out[now - request.first]));
    }
};
