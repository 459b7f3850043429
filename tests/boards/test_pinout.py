import pytest

from auricle.boards.pinout import PARITY, allot, header_inputs, pin_table
from auricle.boards.platforms import BOARDS
from auricle.flow.verilog import core_design
from auricle.spec import uart_bridge as bridge
from auricle.spec.cores import MONITOR, PPG_CORE, find_core

# The released pins, which users may have wired. On the iCEBreaker each is PMOD:pin.
RELEASED = {
    ("ptt_processor", "icebreaker"): """
        cs_n=0:1 copi=0:2 cipo=0:3 sck=0:4 data_ready=0:7 r_wave=0:8 clk=0:9
    """,
    ("ptt_processor", "ulx3s"): """
        cs_n=0+ copi=0- cipo=1+ sck=1- data_ready=2+ r_wave=2- clk=3+
    """,
    ("ppg_core", "icebreaker"): """
        cs_n=0:1 copi=0:2 cipo=0:3 sck=0:4 irq=0:7 clk=0:8 sar_comparator=0:9 amp_enable=0:10
        integrate=1:1 integrator_reset=1:2 pd_ground=1:3 dre_reset=1:4 led_bias=1:7 led_red_on=1:8
        led_ir_on=1:9 vref_refresh=1:10 adc_sample=2:1 dre_charge=2:2 dre_dump=2:3 trim_cf=2:4,2:7
        parity=2:8
    """,
    ("ppg_core", "ulx3s"): """
        cs_n=0+ copi=0- cipo=1+ sck=1- irq=2+ clk=2- sar_comparator=3+ amp_enable=3- integrate=4+
        integrator_reset=4- pd_ground=5+ dre_reset=5- led_bias=6+ led_red_on=6- led_ir_on=7+
        vref_refresh=7- adc_sample=8+ dre_charge=8- dre_dump=9+ trim_cf=9-,10+
        trim_clock=10-,18+,18-,19+,19-,20+ trim_integrator=20-,21+,21-,22+,22-,23+,23-
        trim_inverter=24+,24-,25+,25-,26+,26-,27+ parity=27-
    """,
    ("ecg_digital", "icebreaker"): """
        cs_n=0:1 copi=0:2 cipo=0:3 sck=0:4 irq=0:7 r_wave=0:8 clk=0:9 cfg_sdo=0:10 d_out=1:1
        cfg_shift=1:2 cfg_latch=1:3 cfg_capture=1:4 cfg_sdi=1:7
    """,
    ("ecg_digital", "ulx3s"): """
        cs_n=0+ copi=0- cipo=1+ sck=1- irq=2+ r_wave=2- clk=3+ cfg_sdo=3- d_out=4+ cfg_shift=4-
        cfg_latch=5+ cfg_capture=5- cfg_sdi=6+
    """,
    ("monitor", "icebreaker"): """
        cs_n=0:1 copi=0:2 cipo=0:3 sck=0:4 irq=0:7 sample=0:8 clk=0:9 sar_comparator=0:10
        cfg_sdo=1:1 d_out=1:2 cfg_shift=1:3 cfg_latch=1:4 cfg_capture=1:7 cfg_sdi=1:8 asic_clk=1:9
        amp_enable=1:10 integrate=2:1 integrator_reset=2:2 pd_ground=2:3 dre_reset=2:4
        led_bias=2:7 led_red_on=2:8 led_ir_on=2:9 parity=2:10
    """,
    ("monitor", "ulx3s"): """
        cs_n=0+ copi=0- cipo=1+ sck=1- irq=2+ sample=2- clk=3+ sar_comparator=3- cfg_sdo=4+
        d_out=4- cfg_shift=5+ cfg_latch=5- cfg_capture=6+ cfg_sdi=6- asic_clk=7+ amp_enable=7-
        integrate=8+ integrator_reset=8- pd_ground=9+ dre_reset=9- led_bias=10+ led_red_on=10-
        led_ir_on=18+ vref_refresh=18- adc_sample=19+ dre_charge=19- dre_dump=20+ trim_cf=20-,21+
        trim_clock=21-,22+,22-,23+,23-,24+ parity=24-
    """,
}
# The iCEBreaker's buttons and some ULX3S's ESP32 can drive these.
SHARED = ("2:4", "2:9", "2:10", "9+", "9-", "10+", "10-")
MOVED = {
    ("monitor", "ulx3s"): {
        ("pd_ground", 0): "25+",
        ("dre_reset", 0): "25-",
        ("led_bias", 0): "26+",
        ("led_red_on", 0): "26-",
    }
}
ICEBREAKER = BOARDS["icebreaker"]


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("design", bridge.DESIGNS)
def test_every_released_pin_stays_but_the_shared_ones(design, board):
    core, build = design.split()
    ports = (port.split("=") for port in RELEASED[core, board.split("-")[0]].split())
    released = {(name, bit): pin for name, pins in ports for bit, pin in enumerate(pins.split(","))}
    found = {
        (name, bit): f"{pin.number}:{pin.pin}" if board == "icebreaker" else pin.pin
        for name, pins in allot(BOARDS[board], core_design(find_core(core), build)).items()
        for bit, pin in enumerate(pins)
        if pin
    }
    kept = {bit: pin for bit, pin in released.items() if pin not in SHARED}
    assert found == kept | MOVED.get((core, board.split("-")[0]), {})


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("design", bridge.DESIGNS)
def test_a_table_suits_the_ports_and_the_board(design, board):
    core, build = design.split()
    design = core_design(find_core(core), build)
    pinout = allot(BOARDS[board], design)
    widths = {**design.widths, PARITY: 1}
    assert {name: len(pins) for name, pins in pinout.items()}.items() <= widths.items()
    used = [pin for pins in pinout.values() for pin in pins if pin]
    assert len(set(used)) == len(used)
    assert BOARDS[board].never_used.keys().isdisjoint(used)
    # Every input has a pin, and none is on the iCEBreaker's PMOD 2, where an LED would load it.
    inputs = [pin for name in header_inputs(design) for pin in pinout[name]]
    assert all(pin and (pin.connector, pin.number) != ("pmod", 2) for pin in inputs)


def test_the_table_names_what_has_no_pin():
    ppg, monitor = (pin_table("", ICEBREAKER, core_design(core)) for core in (PPG_CORE, MONITOR))
    assert "| `trim_cf` | no pin, pmod 2 pin 7 |" in ppg
    assert "sar_dac, trim_cf[0], trim_clock" in ppg.split("`parity` is the XOR of")[1]
    assert "These outputs have no pin: dre_reset, led_ir_on, vref_refresh" in monitor
    assert "3.3 V: pmod 2 pin 4, pmod 2 pin 9, pmod 2 pin 10." in monitor
