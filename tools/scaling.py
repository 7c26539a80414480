"""Times a question on one thread and on a local Dask cluster, and simulates larger clusters.

    python tools/scaling.py MODEL PROPERTY REGION [--const N=3] [--coverage 0.999]
                            [--workers 2] [--simulate 16 256] [--stretch 60]

With a coverage it partitions, and else it verifies.

A simulation runs the real coordinator and does every share for real, one after the other. It only
moves the clock: a share takes its measured time on one of so many workers, after a delay each way,
and the coordinator takes its own measured time. `--stretch` makes each share take so many times
as long, as on a dearer model. `--workers 0` leaves the real cluster out.

Exits 1 if the verdicts or the stops differ.
"""

import argparse
import heapq
import itertools
import sys
import time
from contextlib import nullcontext
from dataclasses import replace

import paralift
import paralift.cluster
from paralift import Budget, Options, Session
from paralift._coordinator import Coordinator, Report, work_on

# For each way of a task, and of that the part that keeps the coordinator busy.
DELAY_SECONDS, HANDLING_SECONDS = 0.01, 0.002
BYTES_PER_SECOND = 1e8


class SimulatedWorkers:
    def __init__(self, count: int, worker: Session, stretch: float) -> None:
        self._count, self._worker, self._stretch = count, worker, stretch
        self._arrivals: list[tuple[float, int, Report]] = []
        self._order = itertools.count()
        self._skew = -time.monotonic()
        self.work_seconds = self.idle_seconds = 0.0

    def hire(self) -> "nullcontext[SimulatedWorkers]":
        return nullcontext(self)

    def now(self) -> float:
        return time.monotonic() + self._skew

    def slots(self) -> int:
        return self._count

    def submit(self, share: bytes, budget: Budget) -> None:
        sent = self.now() + HANDLING_SECONDS
        budget = replace(budget, pause=(budget.pause or 0) / self._stretch)
        report = work_on(self._worker, share, budget)
        seconds = self.now() + HANDLING_SECONDS - sent + (self._stretch - 1) * report.seconds
        report = replace(report, seconds=self._stretch * report.seconds)
        travel = 2 * DELAY_SECONDS + (len(share) + len(report.work)) / BYTES_PER_SECOND
        heapq.heappush(self._arrivals, (sent + seconds + travel, next(self._order), report))
        self.work_seconds += seconds
        self._skew += sent - self.now()

    def collect(self, seconds: float) -> Report | None:
        wait = max(0, self._arrivals[0][0] - self.now())
        self._skew += min(wait, seconds)
        self.idle_seconds += min(wait, seconds)
        if wait > seconds:
            return None
        self._skew += HANDLING_SECONDS
        return heapq.heappop(self._arrivals)[2]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("model", "property", "region"):
        parser.add_argument(name)
    parser.add_argument("--const", default="")
    parser.add_argument("--coverage", type=float)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--simulate", type=int, nargs="*", default=[])
    parser.add_argument("--stretch", type=float, default=1)
    args = parser.parse_args()
    question = (paralift.load(args.model, constants=args.const), args.property, args.region)
    goal = "partition" if args.coverage else "verify"
    settings = {"options": Options(threads=1)} | (
        {"coverage": args.coverage} if args.coverage else {}
    )
    alone = getattr(paralift, goal)(*question, **settings)
    verdicts = set()

    def tell(name: str, result: paralift.Result, seconds: float, remark: str = "") -> None:
        verdicts.add((result.verdict, result.stop))
        figures = f"{result.regions:>12,} regions {seconds:8.2f} s {alone.seconds / seconds:7.2f}x"
        print(f"{name:24}{result.stop:9}{figures}  {remark}".rstrip(), flush=True)

    tell("one thread", alone, alone.seconds)
    if args.workers:
        with paralift.cluster._local_client(args.workers) as client:
            started = time.monotonic()
            result = getattr(paralift.cluster, goal)(client, *question, **settings)
            tell(f"{args.workers} workers", result, time.monotonic() - started)
    for count in args.simulate:
        whole, worker = (getattr(Session, goal)(*question, **settings) for _ in range(2))
        workers = SimulatedWorkers(count, worker, args.stretch)
        result = Coordinator(whole, Budget(), None).run(workers.hire)
        busy = 1 - workers.idle_seconds / result.seconds
        used = workers.work_seconds / count / result.seconds
        remark = f"busy: the coordinator {busy:.0%}, the workers {used:.0%}"
        tell(f"{count} workers, simulated", result, result.seconds / args.stretch, remark)
    return int(len(verdicts) > 1)


if __name__ == "__main__":
    sys.exit(main())
