"""The ASIC's side: the 77-bit configuration register."""

from amaranth import Cat, ClockDomain, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.spec.ecg_digital import config as ecg_config


class EcgConfig(wiring.Component):
    """A shift register behind the register that drives the analog circuits.

    It acts on the falling edge of ``clk``, half a clock from the controller's, so no skew between
    the two chips can break a hold time.

    Members
    -------
    rst
        Active high and asynchronous. It loads a working setting.
    shift, sdi, sdo
        One bit moves in and one out. The outputs hold still.
    latch
        The outputs take what has been shifted in.
    capture
        The shift register takes the outputs, so that they can be read back.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                **{pin: In(1) for pin in ("clk", "rst", "shift", "latch", "capture", "sdi")},
                "sdo": Out(1),
                **{field.name: Out(field.width, init=field.reset) for field in ecg_config.FIELDS},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.domains.sync = sync = ClockDomain(clk_edge="neg", async_reset=True, local=True)
        outputs = Cat(getattr(self, field.name) for field in reversed(ecg_config.FIELDS))
        chain = Signal(ecg_config.BITS, init=ecg_config.pack(ecg_config.DEFAULTS))
        m.d.comb += [sync.clk.eq(self.clk), sync.rst.eq(self.rst), self.sdo.eq(chain[-1])]
        with m.If(self.capture):
            m.d.sync += chain.eq(outputs)
        with m.Elif(self.shift):
            m.d.sync += chain.eq(Cat(self.sdi, chain))
        with m.If(self.latch):
            m.d.sync += outputs.eq(chain)
        return m
