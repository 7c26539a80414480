"""What a session reports."""

from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Literal, NamedTuple, NoReturn

from . import _abi
from ._boxes import Box as Box  # Pickles of the first release look for it here.
from ._boxes import Boxes
from ._values import fractions

Goal = Literal["verify", "optimize", "partition"]


class Bounds(NamedTuple):
    """Proved bounds, rounded outward. Either may be infinite."""

    lower: float
    upper: float


@dataclass(frozen=True)
class Shares:
    """Shares of a region's volume, which sum to 1."""

    holds: float
    """Where the property is proved, or the optimum found cannot be beaten."""
    violated: float
    """Where a partition proves the property to fail."""
    ill_defined: float
    unknown: float


@dataclass(frozen=True)
class Obstacle:
    """What holds an answer up. It is a diagnosis, and is not proved."""

    cause: _abi.Cause
    region: str
    """The open box with the worst bound, or the largest one of a partition."""
    explanation: str
    advice: str


@dataclass(frozen=True, repr=False)
class Result:
    """The state of a session after a run."""

    verdict: _abi.Verdict
    """`"unknown"` unless the session verifies."""
    stop: _abi.Stop
    """Why the run ended. `"exhausted"` means that more budget would not help."""
    vacuous: bool
    """The region is proved to have no well-defined point."""
    bounds: Bounds | None
    """On the optimum that is sought, or that the property limits: the maximum for `<` and `<=`."""
    witness: dict[str, Fraction] | None
    """A well-defined point that violates the property, or attains the optimum's inner bound."""
    shares: Shares
    regions: int
    """The boxes estimated, in all runs."""
    seconds: float
    warnings: list[str]
    """These are also raised as `ModelWarning`."""
    excluded: str | None = field(default=None, kw_only=True)
    """Why a part of the region is left out as ill-defined, if one is."""
    obstacle: Obstacle | None = field(default=None, kw_only=True)
    """Where and why there is no answer, unless `stop` is `"done"`."""
    infeasible: bool = field(default=False, kw_only=True, repr=False)
    """It is proved that no point meets the bounds that the optimum is subject to."""
    violated_conjunct: int | None = field(default=None, kw_only=True, repr=False)
    """Which of the bounds that `&` joins the witness violates, from 0."""
    holds_at: dict[str, Fraction] | None = field(default=None, kw_only=True, repr=False)
    """A point where the property holds, if a partition has found one but no share of that kind."""
    violated_at: dict[str, Fraction] | None = field(default=None, kw_only=True, repr=False)
    """The same for a point where it fails."""
    _goal: Goal = field(default="verify", kw_only=True, repr=False, compare=False)

    def __repr__(self) -> str:
        """Without the fields that say nothing for its kind of question."""
        idle = {"optimize": ["verdict", "shares"], "partition": ["verdict", "bounds", "witness"]}
        is_several = self.bounds is None and self.violated_conjunct is not None
        telling = {"infeasible": self.infeasible, "violated_conjunct": is_several}
        telling |= {"holds_at": bool(self.holds_at), "violated_at": bool(self.violated_at)}
        names = (it.name for it in fields(self) if it.repr or telling.get(it.name))
        shown = (name for name in names if name not in idle.get(self._goal, []))
        return f"{type(self).__name__}({', '.join(f'{it}={getattr(self, it)!r}' for it in shown)})"

    def __bool__(self) -> NoReturn:
        raise TypeError('a result is neither true nor false: test `result.verdict == "holds"`')


@dataclass(frozen=True)
class Review:
    """What is odd about a question. The fields mean what they do in `Result`."""

    warnings: list[str]
    excluded: str | None


@dataclass(frozen=True)
class Progress:
    """A report during a run. Fields that `Result` has too mean the same."""

    bounds: Bounds | None
    shares: Shares
    regions: int
    seconds: float
    pending: int
    """The boxes that wait to be estimated."""
    new_boxes: Boxes
    """The boxes of a partition that were labelled since the last report of this run."""


@dataclass(frozen=True)
class Check:
    """What the check of a certificate found."""

    verdict: _abi.Verdict
    """`"unknown"` unless the certificate proves a verdict."""
    leaves: int
    """The parts into which the proof divides the region: 1 for a witness, 0 after a rejection."""
    reason: str
    """The first condition that failed, if any did."""
    proof: _abi.Proof | None = field(default=None, kw_only=True, repr=False, compare=False)
    """What is proved: `"verdict"`, `"minimum"`, `"maximum"` or `"partition"`. Else `"rejected"`."""
    bounds: Bounds | None = field(default=None, kw_only=True, repr=False)
    """On the optimum, if a point is well-defined."""
    witness: dict[str, Fraction] | None = field(default=None, kw_only=True, repr=False)
    """A well-defined point whose value lies within them."""
    shares: Shares | None = field(default=None, kw_only=True, repr=False)
    """Of a partition."""
    boxes: Boxes | None = field(default=None, kw_only=True, repr=False)
    """Those of a partition whose labels are proved."""

    @property
    def accepted(self) -> bool:
        return self.verdict != "unknown" or self.proof not in (None, "rejected")

    def __repr__(self) -> str:
        """Without the fields that say nothing for its kind of proof."""
        kinds = {"minimum": ["bounds", "witness"], "maximum": ["bounds", "witness"]}
        own = {**kinds, "partition": ["shares"]}.get(self.proof or "")
        shown = ["proof", *own, "leaves"] if own else ["verdict", "leaves", "reason"]
        return f"Check({', '.join(f'{it}={getattr(self, it)!r}' for it in shown)})"

    def __bool__(self) -> NoReturn:
        raise TypeError('a check is neither true nor false: test `check.verdict == "holds"`')


def read_bounds(exist: bool, lower: float, upper: float) -> Bounds | None:
    return Bounds(lower, upper) if exist else None


def _read_point(point: _abi.Point | None) -> dict[str, Fraction] | None:
    if not point:
        return None
    names, values = _abi.point_numbers(point)
    return dict(zip(names, fractions(values), strict=True))


def read_result(handle: _abi.Result, goal: Goal) -> Result:
    obstacle = Obstacle(*_abi.result_obstacle(handle))
    is_violated, conjunct = _abi.result_violated_conjunct(handle)
    return Result(
        verdict=_abi.result_verdict(handle),
        stop=_abi.result_stop(handle),
        vacuous=_abi.result_vacuous(handle),
        bounds=read_bounds(*_abi.result_bounds(handle)),
        witness=_read_point(_abi.result_witness(handle)),
        shares=Shares(*_abi.result_shares(handle)),
        regions=_abi.result_regions(handle),
        seconds=_abi.result_seconds(handle),
        warnings=_abi.result_warnings(handle),
        excluded=_abi.result_excluded(handle) or None,
        obstacle=None if obstacle.cause == "none" else obstacle,
        infeasible=_abi.result_infeasible(handle),
        violated_conjunct=conjunct if is_violated else None,
        holds_at=_read_point(_abi.result_holds_at(handle)),
        violated_at=_read_point(_abi.result_violated_at(handle)),
        _goal=goal,
    )


def read_check(handle: _abi.Check, parameters: list[str]) -> Check:
    proof = _abi.check_proof(handle)
    is_map = proof == "partition"
    return Check(
        verdict=_abi.check_verdict(handle),
        leaves=_abi.check_leaves(handle),
        reason=_abi.check_reason(handle),
        proof=proof,
        bounds=read_bounds(*_abi.check_bounds(handle)),
        witness=_read_point(_abi.check_witness(handle)),
        shares=Shares(*_abi.check_shares(handle)) if is_map else None,
        boxes=Boxes(parameters, _abi.check_boxes(handle)) if is_map else None,
    )


def read_progress(handle: _abi.Progress, parameters: list[str]) -> Progress:
    return Progress(
        bounds=read_bounds(*_abi.progress_bounds(handle)),
        shares=Shares(*_abi.progress_shares(handle)),
        regions=_abi.progress_regions(handle),
        seconds=_abi.progress_seconds(handle),
        pending=_abi.progress_pending(handle),
        new_boxes=Boxes(parameters, _abi.progress_new_boxes(handle)),
    )
