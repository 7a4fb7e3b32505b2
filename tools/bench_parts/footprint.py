"""The jobs that weigh a daemon at rest."""
import time

from .figures import Outcome, Row, Stage
from .gateway import DOMAIN, chat, users
from .signalling import fill_call
from .wire import paced, require

RADIOS_PER_GROUP = 50


def _rest(stage: Stage, seconds: float) -> None:
    for _ in paced(int(10 * stage.seconds(seconds)) + 1, 0.1):
        stage.system.serve()


def fleet(stage: Stage, groups: int) -> Outcome:
    """From lists. Half of the groups are homed here, and half at the peer."""
    radios, tables = groups * RADIOS_PER_GROUP, ""
    for first, home in (1, "local"), (2, "county"):
        path = stage.folder / f"{home}.csv"
        path.write_text("Talkgroup,Name\n" + "".join(
            f"{at},District {at} dispatch\n" for at in range(first, groups + 1, 2)))
        tables += (f'[[talkgroups]]\nfile = "{path}"\nadapter = "hill"\nhome = "{home}"\n'
                   f'type = "prearranged"\nid = "sip:g{{talkgroup}}@{DOMAIN}"\n')
    path = stage.folder / "radios.csv"
    path.write_text("Radio,Name\n" + "".join(
        f"{at},Engine {at} portable\n" for at in range(1, radios + 1)))
    tables += f'[[radios]]\nfile = "{path}"\n'

    stage.gateway(tables).close()  # So that the program and the lists are in the page cache.
    gateways = [stage.gateway(tables) for _ in range(stage.rounds)]
    _rest(stage, 1)
    before, start = [gateway.cpu() for gateway in gateways], time.monotonic_ns()
    _rest(stage, 20)
    idle = [100 * (gateway.cpu() - was) / (time.monotonic_ns() - start)
            for gateway, was in zip(gateways, before)]
    ready = [1000 * gateway.start_time for gateway in gateways]
    memory = [gateway.memory() / 1e6 for gateway in gateways]
    for gateway in gateways:
        require(len(gateway.ask("groups")["groups"]) == groups, "some groups are missing")
    name = f"{groups:,} groups and {radios:,} named radios"
    return Outcome([Row(f"{name}, ready", "ms", ready, most=1000),
                    Row(f"{name}, memory", "MB", memory, most=60),
                    Row(f"{name}, idle CPU", "%", idle, most=0.5)],
                   {("Start per group with its radios", "µs"): [1e3 * at / groups for at in ready],
                    ("Memory per group with its radios", "KB"):
                        [1e3 * at / groups for at in memory]})


def dialogs(stage: Stage, count: int) -> Outcome:
    """Members join in two waves. Each INVITE's transaction takes memory for 32 s, which the next
    wave uses again, so only the second shows what the dialogs themselves keep."""
    members = 2 * count + 1
    gateways = [stage.gateway(users(members) + chat(1, range(members)))
                for _ in range(min(stage.rounds, 2))]  # They share the media ports.

    def settle(wave: range, seconds: float) -> list[int]:
        for gateway in gateways:
            fill_call(stage, gateway, wave)
        _rest(stage, seconds)
        for gateway in gateways:
            require(gateway.metric("iwf_dialogs") == wave.stop, "some dialogs have gone")
        return [gateway.memory() for gateway in gateways]

    marks = [settle(range(1), 0.2), settle(range(1, count + 1), 35),
             settle(range(count + 1, members), 35)]
    first, second = ([(now - was) / count / 1e3 for was, now in zip(before, after)]
                     for before, after in zip(marks, marks[1:]))
    return Outcome([Row(f"A settled dialog, of {count:,} more", "KB", second, most=16),
                    Row(f"A dialog of the first {count:,}, set up at once", "KB", first)],
                   {("Memory per settled dialog", "KB"): second})
