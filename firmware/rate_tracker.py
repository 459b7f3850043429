"""The program of the rate tracker as a block of its own."""

from auricle.firmware.language import State
from auricle.firmware.ports import CONFIDENT, RATE, SAMPLES
from auricle.firmware.rate.tracker import Tracker, measure_rate, prepare_tracker, take_motion
from auricle.spec.hub import tracker as spec


class Due(State):
    samples = spec.FIRST_MEASURED + 1


def main() -> None:
    prepare_tracker()
    while True:
        give_next_rate()


def give_next_rate() -> None:
    for _ in range(Due.samples):
        take_motion(SAMPLES.read(), SAMPLES.read(), SAMPLES.read(), SAMPLES.read(), SAMPLES.read())
    Due.samples = spec.MEASURE_EVERY
    measure_rate()
    RATE.write(Tracker.rate)
    CONFIDENT.write(Tracker.confident)
