"""A core's header and driver in C, with the constants that follow from its parameters."""

from fractions import Fraction

from auricle.flow.export import descriptions
from auricle.flow.export.choice import Choice
from auricle.flow.export.rendering import render
from auricle.host.ppg_core.units import frame_weights
from auricle.spec import ecg_digital as ecg
from auricle.spec import hub, monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.hub import breathing
from auricle.spec.ptt_processor import extended as ptt_extended

_SPECS = {"ecg": ecg, "hub": hub, "monitor": monitor, "ppg": ppg, "ptt": ptt, "ext": ptt_extended}


def sources(choice: Choice) -> tuple[str, str]:
    """The header, and the driver. A template extends the layout of either."""
    assert choice.bus
    facts: dict[str, object] = {
        **_SPECS,
        "breathing": breathing,
        "n": choice.name,
        "N": choice.name.upper(),
        "constants": descriptions.c_constants(choice.core, choice.bus),
        "j_gain": Fraction(sum(ptt.BCG_TAPS) << monitor.J_SHIFT, 1 << ptt.FRACTION_BITS),
    }
    if isinstance(choice.params, ppg.PpgParams):
        facts["weights"] = [each.tolist() for each in frame_weights(choice.params)]
    own = "ptt_extended" if choice.build == "extended" else choice.kind
    header, driver = (
        render(f"{own}.driver", choice, layout=layout, **facts)
        for layout in ("driver.h", "driver.c")
    )
    return header, driver
