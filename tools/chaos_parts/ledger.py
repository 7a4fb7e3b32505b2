"""The radios' users. They raise and cancel calls for help, and write down what became of each."""
import abc
import asyncio
import collections
import datetime
import itertools
import random
import time
from typing import TextIO

from .site import AWAY, HOME, Json, Site, View

LEVELS = ("normal", "imminent_peril", "emergency")
POLL = 0.1
# A request is retransmitted for this many seconds (RFC 3261 17.1).
TRANSACTION = 32


class Ledger:
    def __init__(self, file: TextIO) -> None:
        self.counts: collections.Counter[str] = collections.Counter()
        self.failures: list[str] = []
        # Once this is set, nobody begins anything.
        self.closing = False
        self._file = file

    def note(self, what: str, text: str) -> None:
        self.counts[what] += 1
        now = datetime.datetime.now(datetime.timezone.utc)
        print(f"{now:%Y-%m-%dT%H:%M:%S.%f}Z {what}: {text}", file=self._file, flush=True)

    def fail(self, what: str, text: str) -> None:
        self.note(what, text)
        self.failures.append(f"{what}: {text}")


class Lane(abc.ABC):
    """One subject, raised and cancelled in turn, so that the ledger knows how it must stand."""

    def __init__(self, ledger: Ledger, sites: list[Site], talkgroup: int, seed: str) -> None:
        self.ledger, self.sites, self.talkgroup = ledger, sites, talkgroup
        self.random = random.Random(seed)
        self.raiser = sites[HOME]
        self.kind = ""
        # From a raise's acknowledgement until somebody asks for its cancel.
        self.standing = False
        self.waits_for = ""

    def __str__(self) -> str:
        return f"{self.kind} from {self.raiser.name} on talkgroup {self.talkgroup}"

    @abc.abstractmethod
    def shown(self, view: View) -> bool:
        """Whether the view has this call for help."""

    @abc.abstractmethod
    async def raise_it(self) -> None:
        """Returns once it is acknowledged."""

    @abc.abstractmethod
    async def cancel(self) -> None:
        """Returns once that is acknowledged."""

    def excuse(self) -> str | None:
        """The limit of the promise, if any, by which the home may lack this call for help."""
        return None

    async def accepted(self, site: Site, radio: int, event: str, **fields: object) -> bool | None:
        """None if a kill cut it off. The user presses again after that, and after a refusal."""
        text = f"{event} {fields} of {site.user(radio)} on talkgroup {self.talkgroup}"
        self.waits_for = f"the result of {text}"
        self.ledger.note("asked", text)
        result: Json | None = await site.ask(self.talkgroup, radio, event, fields)
        if result and result["accepted"]:
            self.ledger.note("accepted", text)
            return True
        self.ledger.note("refused" if result else "unanswered", f"{text}: {result}")
        await asyncio.sleep(0.3)
        return False if result else None

    async def at_home(self) -> bool:
        return self.shown(await self.sites[HOME].view(self.talkgroup))

    async def hold(self) -> None:
        """Until the far radios have it, and a while longer. The home must have it throughout."""
        self.standing = True
        self.ledger.note(self.kind, f"{self} is acknowledged")
        far = self.sites[1 - self.sites.index(self.raiser)]
        self.waits_for = f"the radios of {far.name} to be told"
        failure = "falsely acknowledged"
        rest = self.random.choice((0, 2, 5, 15))
        told = False
        while not told or rest > 0:
            if not await self.at_home():
                self.standing = False
                if excuse := self.excuse():
                    return self.ledger.note(excuse, str(self))
                return self.ledger.fail(failure, str(self))
            failure = "lost"
            told = told or self.shown(far.heard[self.talkgroup])
            rest -= told
            await asyncio.sleep(POLL)
        self.ledger.note("delivered", str(self))

    async def play(self) -> None:
        while not self.ledger.closing:
            await self.raise_it()
            await self.hold()
            if self.ledger.closing and self.standing:
                break
            self.standing = False
            await self.cancel()
            self.ledger.note("cancelled", str(self))
            await asyncio.sleep(self.random.choice((0, 0.05, 0.5, 2)))
        self.waits_for = ""


class AlertLane(Lane):
    """One radio's alert."""

    def __init__(self, ledger: Ledger, sites: list[Site], talkgroup: int, seed: str,
                 end: int) -> None:
        super().__init__(ledger, sites, talkgroup, seed)
        self.raiser, self.kind, self.radio = sites[end], "alert", talkgroup

    def shown(self, view: View) -> bool:
        return self.raiser.user(self.radio) in view.alerts

    async def raise_it(self) -> None:
        latitude = round(self.random.uniform(-90, 90), 4)
        while not await self.accepted(self.raiser, self.radio, "alert", latitude=latitude,
                                      longitude=2.25):
            pass

    async def cancel(self) -> None:
        while not await self.accepted(self.raiser, self.radio, "cancel_alert"):
            pass


class PriorityLane(Lane):
    """A group's emergency or peril, raised from either side and cancelled from either."""

    def __init__(self, ledger: Ledger, sites: list[Site], talkgroup: int, seed: str) -> None:
        super().__init__(ledger, sites, talkgroup, seed)
        # Each request has another radio, so that no older result can pass for its own.
        self._radios = itertools.cycle(range(1000 * talkgroup, 1000 * talkgroup + 1000))
        self._cancel_travels_until = 0.0
        self._under_emergency = False

    def excuse(self) -> str | None:
        if self._under_emergency:
            return "peril ended with an emergency"
        return "ended by a late cancel" if time.monotonic() < self._cancel_travels_until else None

    async def play(self) -> None:
        await super().play()
        while True:
            await self._cancel_if_back()
            self.waits_for = ""
            await asyncio.sleep(POLL)

    async def _cancel_if_back(self) -> None:
        level = (await self.sites[HOME].view(self.talkgroup)).priority
        if self.standing and self.excuse():
            self.standing = await self.at_home()
        elif level != "normal" and not self.standing:
            self.ledger.note("raised again", f"{level} on talkgroup {self.talkgroup}")
            await self.cancel()

    def shown(self, view: View) -> bool:
        return LEVELS.index(view.priority) >= LEVELS.index(self.kind)

    async def raise_it(self) -> None:
        await self._cancel_if_back()
        self.raiser = self.random.choice(self.sites)
        self.kind = self.random.choice(("imminent_peril", "emergency", "emergency"))
        accepted: bool | None = False
        while not accepted:
            await self.raiser.up.wait()
            heard = self.raiser.heard[self.talkgroup]
            before = heard.emergencies - (heard.priority == "emergency")
            accepted = await self.accepted(self.raiser, next(self._radios), "ptt",
                                           priority=self.kind)
        self._under_emergency = self.kind == "imminent_peril" and heard.emergencies > before

    async def cancel(self) -> None:
        site = self.random.choice(self.sites)
        while (level := (await self.sites[HOME].view(self.talkgroup)).priority) != "normal":
            accepted = await self.accepted(site, next(self._radios), f"cancel_{level}")
            if accepted is False and site is self.sites[AWAY]:
                self._cancel_travels_until = time.monotonic() + TRANSACTION
