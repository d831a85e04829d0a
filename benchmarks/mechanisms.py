"""What each acceleration gains: `python -m benchmarks.mechanisms [PART ...]`.

Each job runs with all of them, and then without each one that it used. The gain is the time
without over the time with. An acceleration that never gains a tenth should be removed.
"""

import argparse
import math
import multiprocessing
import signal
import warnings
from collections import defaultdict

from benchmarks.jobs import PARTS, time_job
from gomory._kernel.base import MECHANISMS, take_used
from gomory.parametric import solver

LONGEST = 4  # A gain is followed up to this.
ROUNDS = 5


def send_gain(job, name, seconds, pipe):
    """With and without take turns, and each one's least time counts."""
    every, least = solver.mechanisms, [math.inf, math.inf]
    for index in range(ROUNDS):
        for without in (0, 1):
            solver.mechanisms = every & ~MECHANISMS[name] if without else every
            signal.setitimer(
                signal.ITIMER_PROF, 1.5 * LONGEST * seconds + 0.5
            )  # It ends the process.
            least[without] = min(least[without], time_job(job)[0])
        if index and not 1.04 < least[1] / least[0] < 1.5:
            break
    pipe.send(min(least[1] / least[0], LONGEST))


def gains(job, names):
    """Each is found in a process of its own, which is stopped if it takes far too long."""
    context = multiprocessing.get_context("fork")
    take_used()
    seconds = time_job(job)[0]
    for name in sorted(take_used() & names):
        ours, theirs = context.Pipe()
        child = context.Process(target=send_gain, args=(job, name, seconds, theirs))
        child.start()
        child.join()
        yield name, ours.recv() if ours.poll() else LONGEST


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--only", nargs="+", choices=MECHANISMS, default=MECHANISMS)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    results = defaultdict(list)
    for part in options.parts or PARTS:
        for name in PARTS[part][1]:
            found = dict(gains(PARTS[part][0](name, options.seed), set(options.only)))
            print(f"{part} {name}:", *(f"{k} {v:.2f};" for k, v in found.items()), flush=True)
            for mechanism, gain in found.items():
                results[mechanism].append((gain, f"{part} {name}"))
    print(f"Each one's largest gains, up to {LONGEST}:")
    for mechanism, found in sorted(results.items()):
        best = ", ".join(f"{gain:.2f} on {job}" for gain, job in sorted(found)[:-4:-1])
        print(f"    {mechanism:<20}{best}")


if __name__ == "__main__":
    main()
