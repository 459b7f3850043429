"""The paths between clocks that the live design may have: the hub's own, and its SPI lines."""

from auricle.flow.formal import crossings
from auricle.flow.formal.crossings import Declared
from auricle.spec.cores import HUB

_HUB, _WORD = r"block\.hub\.", r"block\.spi\.o__payload"

DECLARED = (
    *(
        rule._replace(source=f"{_HUB}({rule.source})", sink=f"{_HUB}({rule.sink})")
        for rule in crossings.DECLARED[HUB.name]
    ),
    Declared(
        _WORD,
        rf"{_HUB}(bridge\.(port\.spi\.\w+|mailbox\.o__payload)|(records|intervals)\.\S+)",
        "COPI changes a whole clock before SCK rises",
    ),
    Declared(
        rf"{_HUB}bridge\.port\.spi\.sending",
        _WORD,
        "CIPO changes as SCK falls, and is taken two clocks later",
    ),
)
