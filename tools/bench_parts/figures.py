"""What a job is given, and what it gives back."""
import contextlib
import dataclasses
import math
import statistics
from pathlib import Path
from typing import Protocol, TypeVar

from .gateway import Gateway
from .system import System


class Closable(Protocol):
    def close(self) -> None: ...


Owned = TypeVar("Owned", bound=Closable)


class Stage(contextlib.ExitStack):
    """One job at one size. What it owns is closed at its end."""

    def __init__(self, programs: Path, folder: Path, rounds: int, brief: bool) -> None:
        super().__init__()
        self.programs, self.folder, self.rounds, self.brief = programs, folder, rounds, brief
        self.system = self.own(System())

    def own(self, thing: Owned) -> Owned:
        self.callback(thing.close)
        return thing

    def gateway(self, tables: str) -> Gateway:
        return self.own(Gateway(self.programs, self.folder, self.system.sip.port, tables))

    def seconds(self, length: float) -> float:
        return min(length, 0.3) if self.brief else length


@dataclasses.dataclass
class Row:
    """Each list has a value for each round. Less is better."""
    name: str
    unit: str
    ours: list[float]
    peer: str = ""
    theirs: list[float] = dataclasses.field(default_factory=list)
    most: float | None = None  # The target, in the unit.
    most_ratio: float | None = None  # The target, as a multiple of the peer's figure.
    always: bool = False  # The target holds for every round, and not just for the median.

    @property
    def figure(self) -> float:
        return max(self.ours) if self.always else statistics.median(self.ours)

    @property
    def ratio(self) -> float:
        theirs = statistics.median(self.theirs)
        return statistics.median(self.ours) / theirs if theirs else math.inf

    @property
    def limit(self) -> float | None:
        if self.most_ratio is None:
            return self.most
        return self.most_ratio * statistics.median(self.theirs)

    @property
    def missed(self) -> bool:
        return self.limit is not None and self.figure > self.limit


@dataclasses.dataclass
class Outcome:
    rows: list[Row]
    # For the comparison of sizes: each round's cost per item, by name and unit.
    costs: dict[tuple[str, str], list[float]]


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[min(int(share * len(values)), len(values) - 1)]
