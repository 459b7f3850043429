"""AXI4-Lite's five channels, as one access at a time."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring

from auricle.hdl.common.pins import bus_signals
from auricle.spec.buses import APB, AXI4_LITE, BYTE_BITS
from auricle.spec.registers import WORD_BITS

_SLAVE_ERROR = 0b10


class AxiLite(wiring.Component):
    """An AXI4-Lite subordinate in domain ``sck``, which asks for each access as APB does.

    A request is taken only as it is answered, so the master holds its address and data. While both
    a read and a write wait, they take turns. No output depends on an input of the same clock.
    """

    def __init__(self) -> None:
        towards_apb = {name: member.flip() for name, member in bus_signals(APB).items()}
        super().__init__(bus_signals(AXI4_LITE) | towards_apb)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        serving, writing = Signal(name="serving"), Signal(name="writing")
        may_write = self.s_axi_awvalid & self.s_axi_wvalid & ~self.s_axi_bvalid
        may_read = self.s_axi_arvalid & ~self.s_axi_rvalid
        byte, answer = (
            Mux(writing, self.s_axi_awaddr, self.s_axi_araddr),
            self.pslverr * _SLAVE_ERROR,
        )
        m.d.comb += [
            self.psel.eq(serving),
            self.penable.eq(serving),
            self.pwrite.eq(writing),
            self.paddr[BYTE_BITS:].eq(byte[BYTE_BITS:]),
            self.pwdata.eq(self.s_axi_wdata),
            self.pstrb.eq(self.s_axi_wstrb),
            self.s_axi_awready.eq(self.pready & writing),
            self.s_axi_wready.eq(self.pready & writing),
            self.s_axi_arready.eq(self.pready & ~writing),
        ]
        with m.If(self.pready):
            m.d.sck += serving.eq(0)
        with m.Elif(~serving & (may_write | may_read)):
            m.d.sck += [serving.eq(1), writing.eq(may_write & ~(may_read & writing))]

        with m.If(self.s_axi_awready):
            m.d.sck += [self.s_axi_bvalid.eq(1), self.s_axi_bresp.eq(answer)]
        with m.Elif(self.s_axi_bready):
            m.d.sck += self.s_axi_bvalid.eq(0)
        with m.If(self.s_axi_arready):
            m.d.sck += [self.s_axi_rvalid.eq(1), self.s_axi_rresp.eq(answer)]
            m.d.sck += self.s_axi_rdata[:WORD_BITS].eq(self.prdata)
        with m.Elif(self.s_axi_rready):
            m.d.sck += self.s_axi_rvalid.eq(0)
        return m
