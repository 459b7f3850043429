"""The fitted networks that have one output."""

from auricle.firmware.language import Array, Table
from auricle.spec.hub import fitted, fitted_rhythm
from auricle.spec.hub.networks import BIAS_SHIFT, Network
from auricle.spec.hub.tracker import SCORE_SHIFT


def _laid_out(network: Network) -> list[int]:
    """Its sizes and its offset. Then each unit's bias, weights, and weight in the output."""
    units = zip(network.biases, network.weights, network.outputs[0], strict=True)
    rows = (each for bias, weights, output in units for each in (bias, *weights, output))
    return [len(network.biases), len(network.weights[0]), network.offsets[0], *rows]


_OF_HEART = _laid_out(fitted.WEIGHTS.verdict)
_NETWORKS = Table([*_OF_HEART, *_laid_out(fitted_rhythm.NETWORK)])
HEART, FIBRILLATION = 0, len(_OF_HEART)


def odds_of(network: int, clues: Array) -> int:
    """In eighths of a bit."""
    count = _NETWORKS[network + 1]
    score = _NETWORKS[network + 2]
    place = network + 3
    for _ in range(_NETWORKS[network]):
        total = _NETWORKS[place] << BIAS_SHIFT
        for at in range(count):
            place += 1
            total += _NETWORKS[place] * clues[at]
        if total > 0:
            score += total * _NETWORKS[place + 1] >> 15
        place += 2
    return score >> SCORE_SHIFT
