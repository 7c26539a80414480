#!/usr/bin/env python3
"""Fill fuzz/corpus from the examples and the string literals of the tests: seed.py PARALIFT"""

import gzip
import hashlib
import io
import itertools
import json
import lzma
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
EXAMPLES = FUZZ.parent / "examples"
FAULTS = FUZZ.parent / "tests/faults"
MODELS = (EXAMPLES, FAULTS, FUZZ.parent / "tests/constructs/models")
LITERAL = re.compile(r'r#"(.*?)"#|"((?:[^"\\]|\\.)*)"', re.DOTALL)
LANGUAGES = (("drn", "drn"), ("prism", "pm"), ("prism", "sm"), ("prism", "nm"), ("jani", "jani"))
CERTIFICATE_HEAD = len(b"paralift certificate\x01")
CHECKPOINT_HEAD = len(b"paralift checkpoint\n") + 4 + 48


def add(target: str, content: bytes) -> None:
    folder = FUZZ / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / hashlib.sha1(content).hexdigest()).write_bytes(content)


def unescaped(text: str) -> str:
    return text.replace("\\n", "\n").replace("\\r", "\r").replace("\\t", "\t")


def add_literals(target: str, source: str) -> None:
    for raw, escaped in LITERAL.findall((FUZZ.parent / source).read_text()):
        add(target, (raw or unescaped(escaped).replace('\\"', '"')).encode())


def add_packed(model: Path) -> None:
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        tar.add(model, model.name)
    for content in (model.read_bytes(), archive.getvalue().rstrip(b"\0") + bytes(512)):
        for pack in (bytes, gzip.compress, lzma.compress):
            add("compressed", pack(content))
    add("compressed", model.read_text().encode("utf-16"))


def add_certificate(choice: int, path: Path) -> None:
    content = gzip.decompress(path.read_bytes()[CERTIFICATE_HEAD:])
    # Questions come in pairs that differ little, but in their verdicts.
    for other in (choice, choice ^ 1):
        add("certificate", bytes([other]) + content)


def add_certificates(paralift: str, path: Path) -> None:
    for choice, line in enumerate((FUZZ / "questions.tsv").read_text().splitlines()):
        model, prop, region, verdict = line.split("\t")
        question = [str(EXAMPLES / model), "--prop", prop, "--region", region]
        command = [paralift, "verify", *question, "--json", "--certificate", str(path)]
        answer = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        assert answer["verdict"] == verdict, line
        add_certificate(choice, path)
        for words in (["optimize", "--max", "--precision=0.1"], ["partition", "--coverage=0.5"]):
            command = [paralift, *words, *question, "--max-regions=8", "--certificate", str(path)]
            subprocess.run(command, capture_output=True, check=False)
            add_certificate(choice, path)
    for choice, name in ((0, "tie"), (1, "witness"), (4, "affine"), (6, "ill-defined")):
        add_certificate(128 + choice, FUZZ.parent / f"tests/certificate/v1/{name}.cert")


def add_checkpoints(paralift: str, path: Path) -> None:
    goals = (["verify"], ["optimize", "--max", "--precision=0.001"], ["partition", "--planes"])
    for choice, line in enumerate((FUZZ / "questions.tsv").read_text().splitlines()):
        model, prop, region, _ = line.split("\t")
        question = [str(EXAMPLES / model), "--prop", prop, "--region", region]
        for (kind, goal), regions in itertools.product(enumerate(goals), (1, 6)):
            path.unlink(missing_ok=True)
            limits = [f"--max-regions={regions}", "--checkpoint", str(path)]
            subprocess.run([paralift, *goal, *question, *limits], capture_output=True, check=False)
            add("checkpoint", bytes([choice, kind]) + path.read_bytes()[CHECKPOINT_HEAD:-4])


def main() -> None:
    for target, suffix in LANGUAGES:
        for model in (path for folder in MODELS for path in folder.glob(f"*.{suffix}")):
            add(target, model.read_bytes())
            add_packed(model)
    for target in ("drn", "prism", "jani", "property", "property_file", "points", "region"):
        add_literals(target, f"tests/formats/{target}.rs")
    for model in (FUZZ.parent / "tests/formats").glob("v*/*.bytes"):
        add("bytes", model.read_bytes())
    for target in ("drn", "prism", "jani", "polynomial"):
        add_literals(target, "tests/formats/division.rs")
        add_literals(target, "tests/formats/rates.rs")
    add_literals("property", "tests/formats/examples.rs")
    add_literals("property_file", "tests/formats/property.rs")
    add("compressed", (FAULTS / "doubles.umb").read_bytes())
    add_literals("polynomial", "src/poly/parse.rs")
    with tempfile.TemporaryDirectory() as folder:
        add_certificates(sys.argv[1], Path(folder) / "certificate")
        add_checkpoints(sys.argv[1], Path(folder) / "checkpoint")


if __name__ == "__main__":
    main()
