"""The disturbances, the calm after them, and the verdict."""
import asyncio
import contextlib
import dataclasses
import random
import statistics
import time
from pathlib import Path

from .ledger import AlertLane, Lane, Ledger, PriorityLane
from .network import Link
from .site import AWAY, HOME, TALKGROUPS, Site

# A transaction of 32 s, a retry after 60 s and a correction after 37 s, with room to spare.
SETTLE_LIMIT = 180


@dataclasses.dataclass
class Plan:
    kills: int
    length: float
    partition: float
    watch: float
    seed: int


class Run:
    def __init__(self, plan: Plan, link: Link, iwfd: Path, folder: Path, sockets: Path) -> None:
        self.plan, self.link = plan, link
        self.sites = [Site(end, link, iwfd, folder, sockets) for end in (HOME, AWAY)]
        self._file = (folder / "ledger").open("w")
        self.ledger = Ledger(self._file)
        self.lanes: list[Lane] = []
        for group in TALKGROUPS:
            seed = f"{plan.seed} {group}"
            self.lanes.append(PriorityLane(self.ledger, self.sites, group, seed))
            self.lanes += (AlertLane(self.ledger, self.sites, group, f"{seed} {end}", end)
                           for end in (HOME, AWAY))
        self.settled_in: float | None = None

    async def play(self) -> bool:
        self.link.start()
        try:
            for site in self.sites:
                await site.start()
            users = [asyncio.create_task(lane.play()) for lane in self.lanes]
            await asyncio.gather(self._kill(), self._partition(), asyncio.sleep(self.plan.length))
            self.link.loss = 0
            self.ledger.closing = True
            self.ledger.note("calm", "the link is sound from now on")
            if not self.ledger.failures:
                await self._settle(users)
            for user in users:
                user.cancel()
        finally:
            for site in self.sites:
                site.stop()
        for site in self.sites:
            for line in site.log.read_text(errors="replace").splitlines():
                if "| internal error" in line or "| journal damage" in line:
                    self.ledger.fail("fault", f"{site.name}: {line}")
        self._file.close()
        self._report()
        return not self.ledger.failures

    async def _kill(self) -> None:
        choice = random.Random(f"{self.plan.seed} kills")
        began = time.monotonic()
        for moment in sorted(choice.uniform(0, self.plan.length) for _ in range(self.plan.kills)):
            await asyncio.sleep(began + moment - time.monotonic())
            # Half are aimed at the milliseconds in which a request is stored and answered.
            if choice.random() < 0.5:
                asker = choice.choice(self.sites)
                asker.asked.clear()
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(asker.asked.wait(), 0.5)
                await asyncio.sleep(choice.uniform(0, 0.01))
            site = choice.choice(self.sites)
            self.ledger.note("kill", site.name)
            await site.kill()
            await asyncio.sleep(choice.choice((0, 0, 0.1, 0.6)))
            await site.start()

    async def _partition(self) -> None:
        choice = random.Random(f"{self.plan.seed} partitions")
        count = int(self.plan.length / 3 / self.plan.partition) if self.plan.partition else 0
        for _ in range(count):
            sound = self.plan.length / count - self.plan.partition
            before = choice.uniform(0, sound)
            await asyncio.sleep(before)
            self.ledger.note("partition", "begins")
            self.link.cut = True
            await asyncio.sleep(self.plan.partition)
            self.link.cut = False
            self.ledger.note("partition's end", "")
            await asyncio.sleep(sound - before)

    async def _differences(self) -> list[tuple[str, str]]:
        """Between the ledger, the two daemons and the two radio systems."""
        found = [("stuck", f"{lane} waits for {lane.waits_for}")
                 for lane in self.lanes if lane.waits_for]
        for talkgroup in TALKGROUPS:
            home = await self.sites[HOME].view(talkgroup)
            found += [("lost" if lane.standing else "not cancelled", str(lane))
                      for lane in self.lanes if lane.talkgroup == talkgroup and lane.kind
                      and not lane.waits_for and lane.standing != lane.shown(home)]
            for site in self.sites:
                view, heard = await site.view(talkgroup), site.heard[talkgroup]
                # A radio system need not be told of its own radios' alerts.
                far = {user for user in home.alerts if not user.endswith(f"@{site.name}.example")}
                if (view != home or view.busy or heard.priority != home.priority
                        or not far <= heard.alerts <= home.alerts):
                    found.append(("disagreement", f"on talkgroup {talkgroup} the home has {home}; "
                                  f"{site.name} has {view}, and its radios {heard}"))
        return found

    async def _settle(self, users: list[asyncio.Task[None]]) -> None:
        calm = time.monotonic()
        agreed: float | None = None
        while True:
            for site in self.sites:
                site.check_alive()
            for user in users:
                if user.done():
                    user.result()
            differences = await self._differences()
            now = time.monotonic()
            agreed = None if differences else agreed or now
            if agreed and now >= agreed + self.plan.watch:
                self.settled_in = agreed - calm
                return
            if differences and now > calm + SETTLE_LIMIT:
                break
            await asyncio.sleep(0.2)
        for what, text in differences:
            self.ledger.fail(what, text)

    def _report(self) -> None:
        counts = self.ledger.counts
        starts = [1000 * seconds for site in self.sites for seconds in site.start_times]
        if not counts["delivered"]:
            self.ledger.failures.append("nothing was delivered, so the run shows nothing")
        rows = {
            "kills": counts["kill"],
            "partitions": counts["partition"],
            "packets dropped": f"{self.link.dropped} of {self.link.packets}",
            "start to serving": f"median {statistics.median(starts):.0f} ms, "
                                f"longest {max(starts):.0f} ms",
            "requests": f"{counts['asked']}, of which {counts['refused']} refused "
                        f"and {counts['unanswered']} cut off by a kill",
            "acknowledged": f"{counts['alert']} alerts, {counts['emergency']} emergencies, "
                            f"{counts['imminent_peril']} perils, {counts['cancelled']} cancels",
            "heard on the far side": counts["delivered"],
            **{what: counts[what] for what in (
                "lost", "falsely acknowledged", "raised again", "ended by a late cancel",
                "peril ended with an emergency")},
            "agreement": "none" if self.settled_in is None else
            f"{self.settled_in:.1f} s after the last disturbance, held for {self.plan.watch:g} s"}
        for name, value in rows.items():
            print(f"{name:30} {value}")
        print(*self.ledger.failures, "FAILED" if self.ledger.failures else "passed", sep="\n")
