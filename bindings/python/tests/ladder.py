"""Runs each long call under a ladder of caps on the address space, a process for each rung."""

import os
import pickle
import resource
import sys
import traceback
import warnings
from fractions import Fraction
from pathlib import Path

import paralift

ROOT, FOLDER = map(Path, sys.argv[1:])
CLAIM, REGION, MIB = 'P<=0.99 [F "goal"]', "*=0.4:0.41", 2**20
BRIEF = paralift.Budget(regions=40)


def load(name, **constants):
    return paralift.load(ROOT / "tests/faults" / name, constants=constants)


def finished(result):
    if result.stop == "memory":
        raise MemoryError
    return result


def partition():
    budget = paralift.Budget(regions=100_000)
    result = paralift.partition(line, "P>=0.05 [F s=6]", "*=0:1", coverage=1, budget=budget)
    finished(result).to_svg()


warnings.simplefilter("ignore", paralift.ModelWarning)
grid, small, line = load("grid.pm", N=300), load("grid.pm", N=80), load("many-boxes.pm")
layers = load("distinct-coefficients.pm", W=101, D=20)
STEPS = {
    "load": lambda: load("grid.pm", N=500),
    "pickle": lambda: pickle.loads(pickle.dumps(grid)),
    "transform": lambda: paralift.transform(layers, CLAIM, "big_step"),
    "verify": lambda: finished(paralift.verify(grid, CLAIM, REGION, budget=BRIEF)),
    "optimize": lambda: finished(paralift.optimize(grid, CLAIM, REGION, "max", budget=BRIEF)),
    "partition": partition,
    "bounds": lambda: paralift.bounds(grid, CLAIM, REGION),
    "evaluate": lambda: paralift.evaluate(layers, CLAIM, "*=1/3"),
    "certify": lambda: finished(
        paralift.verify(small, CLAIM, REGION, certificate=FOLDER / "proof")
    ),
    "check": lambda: paralift.check_certificate(small, CLAIM, REGION, FOLDER / "proof"),
}


def stand_on(step, room):
    global grid, small, layers
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + room, resource.getrlimit(resource.RLIMIT_AS)[1]))
    try:
        step()
        status = 0
    except MemoryError:
        status = 100
    # A model keeps what was prepared for it.
    grid = small = layers = None
    try:
        retry = paralift.load(ROOT / "examples/retry.pm")
        assert paralift.evaluate(retry, 'P=? [F "failed"]', "*=1/2") == Fraction(27, 64)
    except MemoryError:
        # The stack of one thread and the library's least margin can fill the lowest rungs.
        assert room < 16 * MIB
    return status


def succeeds(name, room):
    if (child := os.fork()) == 0:
        try:
            os._exit(stand_on(STEPS[name], room))
        except BaseException:
            traceback.print_exc()
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, 100), f"{name} with {room // MIB} MiB ended with {status}"
    return status == 0


for name in STEPS:
    rooms = [int(4 * MIB * 1.5**rung) for rung in range(16)]
    print(name, next(rung for rung, room in enumerate(rooms) if succeeds(name, room)), flush=True)
