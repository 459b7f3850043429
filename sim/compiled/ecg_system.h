// The ECG controller and the ASIC's register, on one clock.
struct FrontEnd : EcgWires {
    PinState config = 0;

    void clock(Core &core) {
        core.step<CLK_RISE>();
        core.step<CLK_FALL>();
        if (core.outputs_moved) config = config_pins(core);
        core.outputs_moved = false;
        compare(core, config);
    }
};
