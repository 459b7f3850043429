// Both of the monitor's front ends. The ASIC's register is off the chip, so here it is a model.
struct FrontEnd : PpgWires {
    EcgWires asic = {hold};
    PinState chain = CONFIG_RESET, config = CONFIG_RESET;
    bool was_high = false;

    void clock(Core &core) {
        PpgWires::clock(core);
        bool high = core.get_asic_clk();
        if (was_high && !high) fall(core);
        was_high = high;
    }

    void fall(Core &core) {
        const PinState before = chain, mask = (PinState(1) << CONFIG_BITS) - 1;
        if (core.get_cfg_capture())
            chain = config;
        else if (core.get_cfg_shift())
            chain = (chain << 1 | core.get_cfg_sdi()) & mask;
        if (core.get_cfg_latch()) config = before;
        core.set_cfg_sdo(bool(chain >> (CONFIG_BITS - 1)));
        asic.compare(core, config);
    }
};
