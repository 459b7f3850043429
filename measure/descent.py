"""The hub's small networks in floating point, and their fitting by gradient descent."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, special

from auricle.golden.digital.hub.clues import TRACKED
from auricle.spec.arrays import Bools
from auricle.spec.hub import tracker as spec
from auricle.spec.hub.networks import BIAS_SHIFT, RATE_UNITS, VERDICT_UNITS, Network

Values = NDArray[Any]
Parameters = dict[str, Values]
_BPM = (TRACKED * spec.HALF_RATES_A_BIN / 2 ** (spec.RATE_SHIFT + 1)).astype(np.float32)
_NATS = np.log(2) / 8
_UNLIKELIEST, _LIKELIEST_JUMP = spec.UNLIKELIEST * _NATS, 2.0**-spec.JUMP_SHIFT
_RUNS, _RUN_WINDOWS, _FRESH_SHARE = 32, 24, 0.2
_CLOSE_BPM, _FAR_BPM, _LOSS_A_BPM = 2.4, 40, 0.07
"""The loss is less the log of the belief that is close, plus so much for the mean error."""
_UNIT_SCALE = 1024


class Windows(NamedTuple):
    """Those of many recordings in a row. Each recording begins with one that ``is_first``."""

    of_bins: Values
    of_scene: Values
    true_bpm: Values
    is_first: Bools


def fit_rates(
    windows: Windows, worth: Values, steps: int = 3000
) -> tuple[Network, tuple[int, ...]]:
    """The network and the spread, through the belief's own recursion over runs of windows."""
    rng, count = np.random.default_rng(0), windows.of_bins.shape[-1]
    middles = np.append(windows.of_bins[::50].mean((0, 1)), windows.of_scene.mean(0))
    sizes = np.append(np.full(count, 16), windows.of_scene.std(0) + 1)
    scenes = ((windows.of_scene - middles[count:]) / sizes[count:]).astype(np.float32)
    beliefs = np.full((len(worth), len(_BPM)), 1 / len(_BPM), np.float32)
    chances = np.cumsum(worth[:-_RUN_WINDOWS])

    def gradients(now: Parameters) -> Parameters:
        at = (
            chances.searchsorted(chances[-1] * rng.random(_RUNS)) + np.arange(_RUN_WINDOWS)[:, None]
        )
        bins = (windows.of_bins[at] - middles[:count].astype(np.float32)) / np.float32(16)
        units = (bins.reshape(-1, count) @ now["weights"][:count]).reshape(*bins.shape[:-1], -1)
        units += (scenes[at] @ now["weights"][count:] + now["biases"])[..., None, :]
        np.maximum(units, 0, out=units)
        is_first = windows.is_first[at]
        is_first[0] |= rng.random(_RUNS) < _FRESH_SHARE
        true_bpm = np.where(worth[at] > 0, windows.true_bpm[at], np.nan)
        beliefs[at], by_scores, by_spread = _through_beliefs(
            units @ now["outputs"] + now["offsets"],
            now["spread"],
            beliefs[at[0] - 1],
            is_first,
            true_bpm,
        )
        flat = by_scores.reshape(-1, 2)
        by_sums = (flat @ now["outputs"].T).reshape(units.shape) * (units > 0)
        by_windows = by_sums.sum(axis=2).reshape(-1, RATE_UNITS)
        return {
            "weights": np.vstack(
                [
                    bins.reshape(-1, count).T @ by_sums.reshape(-1, RATE_UNITS),
                    scenes[at.ravel()].T @ by_windows,
                ]
            ),
            "biases": by_windows.sum(axis=0),
            "outputs": units.reshape(-1, RATE_UNITS).T @ flat,
            "offsets": flat.sum(axis=0),
            "spread": by_spread,
        }

    first = _first(rng, len(middles), RATE_UNITS, [0, -3])
    first["spread"] = -0.3 * np.arange(-spec.REACH, spec.REACH + 1) ** 2
    found = _descend(first, gradients, steps, decay=3e-3)
    spread = (32767 * special.softmax(found["spread"])).astype(int)
    return _in_whole_numbers(found, middles, sizes), tuple(spread.tolist())


def _through_beliefs(
    scores: Values, spread: Values, belief: Values, is_first: Bools, true_bpm: Values
) -> tuple[Values, Values, Values]:
    """The beliefs of some runs side by side, and the mean loss's gradients by the first two."""
    likely = scores[..., 0] - scores[..., 0].max(axis=-1, keepdims=True)
    likelihoods = np.exp(np.maximum(likely, -_UNLIKELIEST))
    jumps = _LIKELIEST_JUMP * np.exp(scores[..., 1].clip(-_UNLIKELIEST, 0))
    shares, zeros = special.softmax(spread), np.zeros(len(_BPM) - spec.REACH - 1, np.float32)
    moves = linalg.toeplitz(*(np.append(shares[spec.REACH :: way], zeros) for way in (-1, 1)))
    lasts, priors, beliefs = np.empty((3, *likely.shape), np.float32)
    for at in range(len(scores)):
        lasts[at] = np.where(is_first[at, :, None], 1 / len(_BPM), belief)
        priors[at] = lasts[at] @ moves + jumps[at]
        belief = priors[at] * likelihoods[at]
        beliefs[at] = belief = belief / belief.sum(axis=1, keepdims=True)

    errors = np.abs(_BPM - true_bpm[..., None].astype(np.float32))
    close = np.exp(-0.5 * (errors / _CLOSE_BPM) ** 2)
    mass = (beliefs * close).sum(axis=-1, keepdims=True) + 2e-3
    direct = (
        np.nan_to_num(_LOSS_A_BPM * np.minimum(errors, _FAR_BPM) - close / mass) / true_bpm.size
    )
    by_likely, by_belief = np.empty_like(likely), 0 * direct[0]
    for at in reversed(range(len(scores))):
        by_belief += direct[at]
        by_likely[at] = beliefs[at] * (by_belief - (by_belief * beliefs[at]).sum(1, keepdims=True))
        by_belief = (by_likely[at] / priors[at]) @ moves.T * ~is_first[at, :, None]
    by_priors = by_likely / priors
    by_moves = lasts.reshape(-1, len(_BPM)).T @ by_priors.reshape(-1, len(_BPM))
    by_shares = np.array([by_moves.trace(n) for n in range(-spec.REACH, spec.REACH + 1)])
    by_jumps = by_priors * jumps
    # A score that is past its limit may only come back.
    by_jumps *= np.where(by_jumps > 0, scores[..., 1] > -_UNLIKELIEST, scores[..., 1] < 0)
    return beliefs, np.stack([by_likely, by_jumps], -1), shares * (by_shares - by_shares @ shares)


def fit_verdict(
    clues: Values, is_right: Bools, worth: Values, steps: int = 12_000, count: int = VERDICT_UNITS
) -> Network:
    """By the cross-entropy, so its output is the log of the odds, as ``worth`` weighs them."""
    rng, middles, sizes = np.random.default_rng(0), clues.mean(0), clues.std(0) + 1
    inputs, chances = ((clues - middles) / sizes).astype(np.float32), np.cumsum(worth)

    def gradients(now: Parameters) -> Parameters:
        at = chances.searchsorted(chances[-1] * np.sort(rng.random(512)))
        units = np.maximum(inputs[at] @ now["weights"] + now["biases"], 0)
        by_score = (
            special.expit(units @ now["outputs"] + now["offsets"]) - is_right[at, None]
        ) / len(at)
        by_sums = by_score @ now["outputs"].T * (units > 0)
        return {
            "weights": inputs[at].T @ by_sums,
            "biases": by_sums.sum(axis=0),
            "outputs": units.T @ by_score,
            "offsets": by_score.sum(axis=0),
        }

    found = _descend(_first(rng, len(middles), count, [0]), gradients, steps, decay=2e-3)
    return _in_whole_numbers(found, middles, sizes)


def _first(rng: np.random.Generator, clues: int, units: int, offsets: list[float]) -> Parameters:
    return {
        "weights": rng.normal(0, 0.2, (clues, units)),
        "biases": np.full(units, 0.3),
        "outputs": np.outer(np.resize([0.3, -0.3], units), np.arange(len(offsets)) == 0),
        "offsets": np.array(offsets),
    }


def _descend(
    first: Parameters, gradients: Callable[[Parameters], Parameters], steps: int, decay: float
) -> Parameters:
    """Kingma and Ba's Adam, with a step that shrinks and gradients cut to their usual length."""
    now = {name: values.astype(np.float32) for name, values in first.items()}
    means, squares = ({name: 0 * values for name, values in now.items()} for _ in range(2))
    usual = 0.0
    for step in range(1, steps + 1):
        found = gradients(now)
        length = float(np.sqrt(sum(np.sum(each**2) for each in found.values()))) + 1e-12
        usual = 0.95 * usual + 0.05 * min(length, 2 * usual) if usual else length
        pace = 0.02 * min(1, 2 * (1 - step / steps) + 0.02)
        for name, values in now.items():
            gradient = found[name] * min(1, 1.5 * usual / length)
            gradient = gradient + decay * values * (name in ("weights", "outputs"))
            means[name] += 0.1 * (gradient - means[name])
            squares[name] += 0.01 * (gradient**2 - squares[name])
            size = np.sqrt(squares[name] / (1 - 0.99**step)) + 1e-8
            values -= pace * means[name] / (1 - 0.9**step) / size
    return now


def _in_whole_numbers(found: Parameters, middles: Values, sizes: Values) -> Network:
    """For clues as they are, and outputs in the tracker's unit."""
    weights = np.rint(_UNIT_SCALE * found["weights"] / sizes[:, None])
    biases = (_UNIT_SCALE * found["biases"] - middles @ weights) / 2**BIAS_SHIFT
    score = 2**spec.SCORE_SHIFT / _NATS
    outputs = (found["outputs"] * score * 2**15 / _UNIT_SCALE).clip(-32767, 32767)

    def whole(values: Values) -> tuple[int, ...]:
        return tuple(np.rint(values).astype(int).tolist())

    rows = (tuple(map(whole, each.T)) for each in (weights, outputs))
    return Network(next(rows), whole(biases), next(rows), whole(found["offsets"] * score))
