#!/usr/bin/env python3
"""Run a corpus of questions on paralift, and on Storm beside it.

    race.py target/release/paralift CORPUS '/e5$' --timeout 60 --storm --markdown
    race.py target/release/paralift CORPUS '^(4x4|newgrid).*/e2$' -- --plain

CORPUS is a folder with `models/` and `cases.tsv`. That file has a header line and the columns
id, model, const, discrete, prop, region and expected (holds, violated or open).
The pattern selects ids; arguments after `--` go to paralift.
`--storm` needs stormpy 2.0.0 in this interpreter. It also has Storm evaluate each witness exactly.
`--certify` has each verdict's certificate written and checked, and counts only those that pass.
paralift is timed as a whole process, Storm without Python's start-up.
Exits 1 on a wrong verdict, a false witness or a crash. An undecided case is only counted,
unless `--all-decided` is given.
"""

import argparse
import csv
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, fields
from fractions import Fraction
from pathlib import Path
from typing import Any

PEER = [sys.executable, str(Path(__file__).resolve().with_name("storm_peer.py"))]
DECIDED = ("holds", "violated")

Answer = dict[str, Any]


@dataclass
class Case:
    """A row of cases.tsv."""

    id: str
    model: str
    const: str
    discrete: str
    prop: str
    region: str
    expected: str

    def question(self, corpus: Path) -> list[str]:
        words = [str(corpus / "models" / self.model), "--prop", self.prop]
        return words + (["--const", self.const] if self.const else [])


@dataclass
class Heat:
    """What came of one case."""

    case: Case
    ours: Answer
    peer: Answer | None = None
    check: Answer | None = None
    fault: str = ""
    note: str = ""

    def is_decided(self) -> bool:
        is_checked = self.check is None or self.check.get("accepted", False)
        return self.ours["verdict"] in DECIDED and is_checked and not self.fault

    def evidence(self) -> list[str]:
        """The leaves, the kilobytes and the seconds of the check."""
        if not (self.check and self.check.get("accepted")):
            return ["", "", ""]
        check = self.check
        return [f"{check['leaves']:,}", f"{check['bytes'] / 1000:,.1f}", f"{check['wall']:.3f}"]

    def speedup(self) -> float | None:
        if self.is_decided() and self.peer and self.peer["verdict"] == self.ours["verdict"]:
            return float(self.peer["seconds"] / self.ours["wall"])
        return None

    def remark(self) -> str:
        return f"FAULT: {self.fault}" if self.fault else self.note


def ask(command: list[str], timeout: float) -> Answer:
    """Return the JSON object on the command's last line, with `wall` added."""
    start = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=False)
    except subprocess.TimeoutExpired:
        return {"verdict": "timeout", "wall": time.perf_counter() - start}
    wall = time.perf_counter() - start
    try:
        return {**json.loads(done.stdout.strip().splitlines()[-1]), "wall": wall}
    except (IndexError, json.JSONDecodeError):
        return {"verdict": "error", "message": " ".join(done.stderr.split())[-200:], "wall": wall}


def refutes(case: Case, corpus: Path, witness: dict[str, str], timeout: float) -> bool | None:
    """Does the witness lie in the region and break the bound? None if Storm gives no value."""
    parts = (part.split("<=") for part in case.region.split(","))
    box = {name.strip(): (Fraction(lo), Fraction(hi)) for lo, name, hi in parts}
    for name, text in witness.items():
        lo, hi = box.get(name) or box["*"]
        if not lo <= Fraction(text) <= hi:
            return False
    point = ",".join(f"{name}={text}" for name, text in witness.items())
    exact = ask([*PEER, "eval", *case.question(corpus), "--at", point], timeout).get("exact")
    comparison = re.search(r"([<>]=?)([^\[]+)\[", case.prop)
    if exact is None or comparison is None:
        return None
    relation, bound = comparison[1], Fraction(comparison[2])
    value = float("inf") if "inf" in exact else Fraction(exact)
    if value == bound:
        return "=" not in relation
    return (value > bound) == ("<" in relation)


def run(case: Case, args: argparse.Namespace, extra: list[str]) -> Heat:
    words = ["verify", *case.question(args.corpus), "--region", case.region]
    discrete = ["--discrete", case.discrete] if case.discrete else []
    limits = ["--json", "--timeout", str(args.timeout)]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "proof.cert"
        question = [*words[1:], *discrete, *limits] + ["--certificate", str(file)] * args.certify
        heat = Heat(case, ask([args.binary, "verify", *question, *extra], args.timeout + 10))
        if args.certify:
            heat.check, heat.note = {}, heat.ours.get("error", "")
        if file.exists():
            heat.check = ask([args.binary, "check", *question], args.timeout + 10)
            heat.check["bytes"] = file.stat().st_size
    verdict = heat.ours["verdict"]
    if heat.check and heat.check.get("verdict") not in (verdict, "unknown"):
        heat.fault = f"check: {heat.check.get('reason') or heat.check.get('verdict')}"
    elif verdict not in (*DECIDED, "unknown"):
        heat.fault = f"{verdict} {heat.ours.get('message', '')}"
    elif verdict in DECIDED and case.expected not in (verdict, "open"):
        heat.fault = f"expected {case.expected}"
    elif verdict == "violated" and args.storm:
        is_real = refutes(case, args.corpus, heat.ours["witness"], args.storm_timeout)
        heat.fault = "false witness" if is_real is False else ""
        heat.note = "witness unchecked" if is_real is None else ""
    if args.storm and not discrete:
        heat.peer = ask([*PEER, *words], args.storm_timeout)
    return heat


def plain_row(heat: Heat) -> str:
    ours, peer = heat.ours, heat.peer
    line = f"{heat.case.id:28} {ours['verdict']:9}{ours.get('regions', '-'):>9} regions"
    line += f" {ours['wall']:8.3f} s"
    if heat.check:
        line += " | {:>7} leaves {:>9} kB, checked in {:>7} s".format(*heat.evidence())
    if peer:
        line += f" | Storm {peer['verdict']:9}{peer.get('seconds', peer['wall']):8.3f} s"
    return f"{line}  {heat.remark()}".rstrip()


def markdown_header(storm: bool, certify: bool) -> str:
    names, rules = "| Case | Verdict | Regions | Seconds |", "| --- | --- | ---: | ---: |"
    if certify:
        names, rules = names + " Leaves | kB | Check |", rules + " ---: | ---: | ---: |"
    if storm:
        names, rules = names + " Storm | Seconds | Speed-up |", rules + " --- | ---: | ---: |"
    return f"{names}\n{rules}"


def markdown_row(heat: Heat, storm: bool) -> str:
    ours, peer, speedup = heat.ours, heat.peer, heat.speedup()
    verdict = ours["verdict"] + (f" ({heat.remark()})" if heat.remark() else "")
    regions = f"{ours['regions']:,}" if "regions" in ours else ""
    cells = [heat.case.id, verdict, regions, f"{ours['wall']:.3f}"]
    if heat.check is not None:
        cells += heat.evidence()
    if storm:
        cells += [peer["verdict"], f"{peer.get('seconds', peer['wall']):.3f}"] if peer else ["", ""]
        cells.append(f"{speedup:,.1f}" if speedup else "")
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def summary(heats: list[Heat]) -> dict[str, float]:
    seconds = [heat.ours["wall"] for heat in heats if heat.is_decided()]
    totals = {
        "cases": len(heats),
        "decided": len(seconds),
        "faults": sum(bool(heat.fault) for heat in heats),
        "seconds": round(sum(seconds), 2),
    }
    if ratios := [ratio for heat in heats if (ratio := heat.speedup())]:
        totals["both_decided"] = len(ratios)
        totals["speedup"] = round(statistics.geometric_mean(ratios), 1)
    return totals


def read_cases(corpus: Path, pattern: str) -> list[Case]:
    with (corpus / "cases.tsv").open(newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        cases = [Case(*(row[field.name] for field in fields(Case))) for row in rows]
    return [case for case in cases if re.search(pattern, case.id)]


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("pattern")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for paralift")
    parser.add_argument("--storm", action="store_true", help="run Storm too")
    parser.add_argument("--storm-timeout", type=float, default=20, help="seconds for Storm")
    parser.add_argument("--certify", action="store_true", help="write and check certificates")
    parser.add_argument("--all-decided", action="store_true", help="fail on an undecided case")
    parser.add_argument("--markdown", action="store_true", help="print a Markdown table")
    return parser


def main() -> int:
    sys.set_int_max_str_digits(0)
    words = sys.argv[1:]
    cut = words.index("--") if "--" in words else len(words)
    parser = argument_parser()
    args = parser.parse_args(words[:cut])
    if not (args.corpus / "cases.tsv").is_file():
        parser.error(f"there is no cases.tsv in {args.corpus}")
    cases = read_cases(args.corpus, args.pattern)
    if not cases:
        parser.error("the pattern selects no case")

    if args.markdown:
        print(markdown_header(args.storm, args.certify))
    heats = []
    for case in cases:
        heat = run(case, args, words[cut + 1 :])
        print(markdown_row(heat, args.storm) if args.markdown else plain_row(heat), flush=True)
        heats.append(heat)
    print(("\n" if args.markdown else "") + json.dumps(summary(heats)))
    return int(any(heat.fault or (args.all_decided and not heat.is_decided()) for heat in heats))


if __name__ == "__main__":
    sys.exit(main())
