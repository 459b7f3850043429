"""The hub's samples: its queue loses none unflagged, and its watchdog cannot sleep."""

from amaranth import Mux, Signal

from auricle.flow.formal.proofs.harness import Harness
from auricle.hdl.hub.sample_queue import SampleQueue
from auricle.hdl.hub.watchdog import Watchdog
from auricle.spec import hub


def the_hubs_queue_keeps_its_order(h: Harness) -> None:
    """Numbered words are read in turn, from 0 again after the rewind, even past an overrun.

    It is four words deep, and they are numbered modulo 8.
    """
    h.real_ram = True
    queue, written, expected = SampleQueue(4), Signal(3), Signal(3)
    asking, rewound, rewinding = Signal(), Signal(), Signal()
    h.add(queue, i__payload=written, o__ready=asking, rewind=rewinding)
    h.m.d.comb += rewinding.eq(h.free() & ~asking & ~rewound)
    h.m.d.sync += [
        written.eq(written + queue.i.valid),
        asking.eq(Mux(asking, ~queue.o.valid, h.free())),
        rewound.eq(rewound | rewinding),
        expected.eq(Mux(rewinding, 0, expected + queue.o.valid)),
    ]
    h.always(queue.o.payload == expected, asking, when=queue.o.valid)
    h.always(queue.waiting | queue.o.valid | (expected == written), when=~queue.overrun)
    h.cover(queue.overrun & queue.o.valid & (expected == 6))


def the_hubs_watchdog_expires_on_time(h: Harness) -> None:
    dog = Watchdog()
    h.add(dog)
    ticks = h.count(dog.tick, dog.fed, hub.WATCHDOG_TICKS)
    h.always(dog.expired == (ticks == hub.WATCHDOG_TICKS))
    h.cover(dog.expired)


PROPERTIES = (the_hubs_queue_keeps_its_order, the_hubs_watchdog_expires_on_time)
