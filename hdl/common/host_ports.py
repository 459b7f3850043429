"""The block through which a core's registers meet each bus."""

from collections.abc import Collection

from auricle.hdl.common.parallel_bridge import ParallelBridge
from auricle.hdl.common.parallel_port import ParallelPort
from auricle.hdl.common.register_bridge import RegisterBridge
from auricle.hdl.common.register_port import RegisterPort
from auricle.spec.buses import Bus
from auricle.spec.registers import RegisterMap

Port = RegisterPort | ParallelPort
Bridge = RegisterBridge | ParallelBridge


def port_for(bus: Bus, registers: RegisterMap) -> Port:
    """The registers lie in the bus's clock domain."""
    return ParallelPort(registers, bus) if bus.parallel else RegisterPort(registers)


def bridge_for(
    bus: Bus, registers: RegisterMap, *, on_sck: Collection[str], unused: Collection[str] = ()
) -> Bridge:
    """The registers lie in the core's clock domain. Only SPI drops the ``unused`` ones."""
    if bus.parallel:
        return ParallelBridge(registers, bus, on_sck=on_sck)
    return RegisterBridge(registers, on_sck=on_sck, unused=unused)
