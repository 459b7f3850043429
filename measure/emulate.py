"""Run the hub's program on the emulator over every real set, and fail on a trap or a mismatch."""

import argparse
import sys

from auricle.analysis.own_program import try_program
from auricle.firmware import hub_program
from auricle.recordings.recording import Recording
from auricle.spec.errors import AuricleError
from measure import real_sets
from measure.confidence import ROWS

_UNUSED = ("third_ppg",)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    real_sets.add_folder_options(parser, (row.option for row in ROWS))
    given, faults = vars(parser.parse_args()), 0
    print("| Set | Recordings | Hours | Most clocks a second | Faults |")
    for title, row in {row.title: row for row in ROWS if given[row.option]}.items():
        seconds, clocks, before = [], [0], faults
        for trial in row.read(given[row.option]):
            channels = {role: each for role, each in trial.channels.items() if role not in _UNUSED}
            lights = [role for role in channels if role.endswith("ppg")] or None
            recording = Recording(trial.name, tuple(channels.values()))
            seconds.append(recording.channels[0].duration_s)
            try:
                found = try_program(hub_program(), recording, ppg=lights)
                clocks.append(found.clocks_per_s.total())
                messages = found.mismatches
            except AuricleError as error:
                messages = [str(error)]
            if messages:
                faults += 1
                print(f"{title} {trial.name}: {messages[0]}", file=sys.stderr)
        cells = title, len(seconds), f"{sum(seconds) / 3600:.1f}", max(clocks), faults - before
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
