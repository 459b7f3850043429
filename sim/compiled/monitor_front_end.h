// Both of the monitor's front ends. The ASIC's register is off the chip, so here it is a model.
struct FrontEnd : PpgWires {
    EcgWires asic = {hold};
    PinState chain = CONFIG_RESET, config = CONFIG_RESET;
    bool was_high = false;

    void clock(Core &core) {
        PpgWires::clock(core);
        bool high = core.p_asic__clk.get<bool>();
        if (was_high && !high) fall(core);
        was_high = high;
    }

    void fall(Core &core) {
        const PinState before = chain, mask = (PinState(1) << CONFIG_BITS) - 1;
        if (core.p_cfg__capture.get<bool>())
            chain = config;
        else if (core.p_cfg__shift.get<bool>())
            chain = (chain << 1 | core.p_cfg__sdi.get<bool>()) & mask;
        if (core.p_cfg__latch.get<bool>()) config = before;
        core.p_cfg__sdo.set(bool(chain >> (CONFIG_BITS - 1)));
        asic.compare(core, config);
    }
};
