"""Each core's header pins. Users wire by these tables, so a port keeps the pins that it has.

A port's pins are listed from bit 0. An output that is not listed, or a bit with ``none``, has no
pin, and goes into ``parity``.
"""

ICEBREAKER = {
    "ptt_processor": """
        cs_n=0:1 copi=0:2 cipo=0:3 sck=0:4 data_ready=0:7 r_wave=0:8 clk=0:9
    """,
    "ppg_core": """
        cs_n=0:1 copi=0:2 cipo=0:3 sck=0:4 irq=0:7 clk=0:8 sar_comparator=0:9 amp_enable=0:10
        integrate=1:1 integrator_reset=1:2 pd_ground=1:3 dre_reset=1:4 led_bias=1:7 led_red_on=1:8
        led_ir_on=1:9 vref_refresh=1:10 adc_sample=2:1 dre_charge=2:2 dre_dump=2:3 trim_cf=none,2:7
        parity=2:8
    """,
    "ecg_digital": """
        cs_n=0:1 copi=0:2 cipo=0:3 sck=0:4 irq=0:7 r_wave=0:8 clk=0:9 cfg_sdo=0:10 d_out=1:1
        cfg_shift=1:2 cfg_latch=1:3 cfg_capture=1:4 cfg_sdi=1:7
    """,
    "monitor": """
        cs_n=0:1 copi=0:2 cipo=0:3 sck=0:4 irq=0:7 sample=0:8 clk=0:9 sar_comparator=0:10
        cfg_sdo=1:1 d_out=1:2 cfg_shift=1:3 cfg_latch=1:4 cfg_capture=1:7 cfg_sdi=1:8 asic_clk=1:9
        amp_enable=1:10 integrate=2:1 integrator_reset=2:2 pd_ground=2:3 led_bias=2:7
        led_red_on=2:8
    """,
}
"""Each pin is PMOD:pin. Those of PMOD 2 light an LED, which would overcome an input's pull-up."""

ULX3S = {
    "ptt_processor": """
        cs_n=0+ copi=0- cipo=1+ sck=1- data_ready=2+ r_wave=2- clk=3+
    """,
    "ppg_core": """
        cs_n=0+ copi=0- cipo=1+ sck=1- irq=2+ clk=2- sar_comparator=3+ amp_enable=3- integrate=4+
        integrator_reset=4- pd_ground=5+ dre_reset=5- led_bias=6+ led_red_on=6- led_ir_on=7+
        vref_refresh=7- adc_sample=8+ dre_charge=8- trim_clock=none,18+,18-,19+,19-,20+
        trim_integrator=20-,21+,21-,22+,22-,23+,23- trim_inverter=24+,24-,25+,25-,26+,26-,27+
        parity=27-
    """,
    "ecg_digital": """
        cs_n=0+ copi=0- cipo=1+ sck=1- irq=2+ r_wave=2- clk=3+ cfg_sdo=3- d_out=4+ cfg_shift=4-
        cfg_latch=5+ cfg_capture=5- cfg_sdi=6+
    """,
    "monitor": """
        cs_n=0+ copi=0- cipo=1+ sck=1- irq=2+ sample=2- clk=3+ sar_comparator=3- cfg_sdo=4+
        d_out=4- cfg_shift=5+ cfg_latch=5- cfg_capture=6+ cfg_sdi=6- asic_clk=7+ amp_enable=7-
        integrate=8+ integrator_reset=8- pd_ground=25+ dre_reset=25- led_bias=26+ led_red_on=26-
        led_ir_on=18+ vref_refresh=18- adc_sample=19+ dre_charge=19- dre_dump=20+ trim_cf=20-,21+
        trim_clock=21-,22+,22-,23+,23-,24+ parity=24-
    """,
}
"""0+ is GP0, and 0- is GN0."""
