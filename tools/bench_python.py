"""What Python adds to the cost of `bounds`, and of listing a partition's boxes.

    python tools/bench_python.py OWN_LOOP

OWN_LOOP is `cpp-tests/own_loop.cpp`, built against the same library. Run it from the checkout.
"""

import subprocess
import sys
import timeit
from collections.abc import Callable
from functools import partial

import paralift

CLAIM = 'P<=0.2 [F "failed"]'
REGIONS: list[paralift.Region] = ["0.8<=p<=0.9, 0.7<=q<=0.8", {"p": (0.8, 0.9), "q": (0.7, 0.8)}]


def least(work: Callable[[], object], calls: int = 1) -> float:
    return min(timeit.repeat(work, "import gc; gc.enable()", number=calls, repeat=7)) / calls


def main() -> None:
    model = paralift.load("examples/retry.pm")
    native = float(subprocess.check_output([sys.argv[1], "bounds"]))
    print(f"bounds from C++: {1e6 * native:.1f} us")
    for region in REGIONS:
        cost = least(partial(paralift.bounds, model, CLAIM, region), 2000)
        print(f"  from Python, on a {type(region).__name__}: {cost / native:.1f} times that")

    compute = partial(paralift.partition, model, CLAIM, "*=0:1", coverage=0.9999)
    boxes, computing = compute().boxes, least(compute)
    print(f"computing {len(boxes)} boxes: {computing:.3f} s")
    print(f"  as a list: {least(partial(list, boxes)) / computing:.1f} times that")
    print(f"  as arrays: {least(boxes.to_numpy) / computing:.1f} times that")


if __name__ == "__main__":
    main()
