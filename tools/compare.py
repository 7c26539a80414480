#!/usr/bin/env python3
"""Check paralift's readers and transformations against Storm, on a corpus.

    compare.py target/release/paralift CORPUS '^(brp|nrp)' --max-states 5000

CORPUS is a folder as for race.py, and the pattern selects ids. For each instance, both tools must
count the same states and transitions. On a small one they must also find the same exact values at
an interior, a face and a corner point, and so must Storm on the file from `paralift transform`.
`tests/constructs` is such a corpus, with the rarer constructs of each language.
Needs stormpy 2.0.0 in this interpreter. Exits 1 on a difference or a missing answer.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from race import PEER, Answer, Case, ask, read_cases

# What is compared, then paralift's answer and Storm's. `None` stands for no answer.
Comparison = tuple[str, object, object]


def points(names: list[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each value is at most 1/4 or is 1, so that rows with several parameters are often valid."""
    draw = random.Random(0)
    inner = {name: f"1/{draw.randint(4, 9)}" for name in names}
    yield "interior", inner
    yield "face", {**inner, **dict.fromkeys(names[:1], "1")}
    yield "corner", dict.fromkeys(names, "0")


def size(answer: Answer) -> object:
    return (answer["states"], answer["transitions"]) if "states" in answer else None


def compare(case: Case, args: argparse.Namespace, scratch: Path) -> Iterator[Comparison]:
    def ours(*words: str) -> Answer:
        return ask([args.binary, *words, "--json"], args.timeout)

    def storm(*words: str) -> Answer:
        return ask([*PEER, *words], args.timeout)

    question = case.question(args.corpus)
    model = [question[0], *question[3:]]
    info = ours("info", *model)
    yield "size", size(info), size(storm("info", *model))
    if info.get("states", sys.maxsize) > args.max_states:
        return
    out = str(scratch / "transformed.drn")
    reduced = ours("transform", *question, "--big-step", "on", "--out", out)
    yield "transformed size", size(reduced), size(storm("info", out))
    # DRN has no variables.
    head, _, path = case.prop.partition("[")
    prop = case.prop if '"' in path else f'{head}[F "paralift_target"]'
    for kind, point in points(info["parameters"]):
        at = ["--at", ",".join(f"{name}={value}" for name, value in point.items())]
        answer = ours("eval", *question, *at)
        if "not well-defined" in answer.get("message", ""):
            continue
        yield kind, answer.get("exact"), exact(storm("eval", *question, *at))
        peer = storm("eval", out, "--prop", prop, *at)
        yield f"transformed {kind}", answer.get("exact"), exact(peer)


def exact(answer: Answer) -> object:
    return "inf" if answer.get("value") == "inf" else answer.get("exact")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("binary")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("pattern", nargs="?", default="")
    parser.add_argument("--max-states", type=int, default=5000, help="of a small instance")
    parser.add_argument("--timeout", type=float, default=120, help="seconds for each run")
    args = parser.parse_args()
    instances = {case.id.split("/")[0]: case for case in read_cases(args.corpus, args.pattern)}
    counts = dict.fromkeys(("equal", "different", "without Storm's answer"), 0)
    with tempfile.TemporaryDirectory() as scratch:
        for name, case in instances.items():
            for what, ours, storm in compare(case, args, Path(scratch)):
                outcome = "equal" if ours is not None and ours == storm else "different"
                if ours is not None and storm is None:
                    outcome = "without Storm's answer"
                counts[outcome] += 1
                shown = f"{ours!s:.40}" + (f" against {storm!s:.40}" if ours != storm else "")
                print(f"{name:20}{what:22}{outcome}: {shown}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in counts.items()))
    return int(counts["equal"] < sum(counts.values()))


if __name__ == "__main__":
    sys.exit(main())
