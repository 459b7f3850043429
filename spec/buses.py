"""The buses through which a host can reach a core, and their pins."""

from collections.abc import Mapping
from typing import NamedTuple

from auricle.spec.errors import InputError

ADDRESS_BITS = 12
DATA_BITS = 32
WORD_BYTES = DATA_BITS // 8
"""On a parallel bus, word k of register n lies at this many bytes times (n + k)."""
BYTE_BITS = (WORD_BYTES - 1).bit_length()


class Bus(NamedTuple):
    """``inputs`` and ``outputs`` give each pin's width. The first input is the bus's clock.

    A parallel bus has its reset next. The ``signals`` of APB and Wishbone are the two that select
    it, then write, address, data in, byte lanes, data out, done and error.
    """

    name: str
    title: str
    inputs: Mapping[str, int]
    outputs: Mapping[str, int]
    reset: str | None = None
    lanes: str | None = None

    @property
    def clock(self) -> str:
        return next(iter(self.inputs))

    @property
    def parallel(self) -> bool:
        return self.reset is not None

    @property
    def reset_level(self) -> int:
        """The one that resets."""
        return int(not str(self.reset).endswith("n"))

    @property
    def signals(self) -> tuple[str, ...]:
        """Every pin but the clock and the reset."""
        return tuple(p for p in (*self.inputs, *self.outputs) if p not in (self.clock, self.reset))


SPI = Bus("spi", "SPI", {"sck": 1, "cs_n": 1, "copi": 1}, {"cipo": 1})
APB = Bus(
    "apb",
    "APB",
    dict.fromkeys(("pclk", "presetn", "psel", "penable", "pwrite"), 1)
    | {"paddr": ADDRESS_BITS, "pwdata": DATA_BITS, "pstrb": WORD_BYTES},
    {"prdata": DATA_BITS, "pready": 1, "pslverr": 1},
    reset="presetn",
    lanes="pstrb",
)
WISHBONE = Bus(
    "wishbone",
    "Wishbone",
    dict.fromkeys(("wb_clk_i", "wb_rst_i", "wb_cyc_i", "wb_stb_i", "wb_we_i"), 1)
    | {"wb_adr_i": ADDRESS_BITS, "wb_dat_i": DATA_BITS, "wb_sel_i": WORD_BYTES},
    {"wb_dat_o": DATA_BITS, "wb_ack_o": 1, "wb_err_o": 1},
    reset="wb_rst_i",
    lanes="wb_sel_i",
)


def _axi(flags: str, **widths: int) -> dict[str, int]:
    return {
        f"s_axi_{pin}": width for pin, width in (dict.fromkeys(flags.split(), 1) | widths).items()
    }


AXI4_LITE = Bus(
    "axi4lite",
    "AXI4-Lite",
    {"aclk": 1, "aresetn": 1}
    | _axi("awvalid wvalid bready", awaddr=ADDRESS_BITS, wdata=DATA_BITS, wstrb=WORD_BYTES)
    | _axi("arvalid rready", araddr=ADDRESS_BITS),
    _axi("awready wready bvalid", bresp=2) | _axi("arready rvalid", rdata=DATA_BITS, rresp=2),
    reset="aresetn",
    lanes="s_axi_wstrb",
)
BUSES = {bus.name: bus for bus in (SPI, APB, WISHBONE, AXI4_LITE)}


def find_bus(name: str) -> Bus:
    if name not in BUSES:
        raise InputError(f"no bus {name!r}; choose from {', '.join(BUSES)}")
    return BUSES[name]
