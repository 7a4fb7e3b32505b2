"""Loads a daemon over loopback. `overload` offers five times the calls that it can serve, with
emergencies among them. `soak` makes many calls, and shows its memory and descriptors."""
import argparse
import contextlib
import pathlib
import select
import signal
import statistics
import tempfile
import time

from .caller import Caller
from .site import EMERGENCY_GROUPS, Site


def turn(site: Site, caller: Caller) -> list[int]:
    select.select([caller.socket, site.radios], [], [], 0.001)
    caller.serve()
    return site.accepted_radios()


def share_served(site: Site, caller: Caller, rate: float, seconds: float) -> float:
    start, offered, completed = time.monotonic(), 0, caller.counts["completed"]
    while (passed := time.monotonic() - start) < seconds + 0.3:
        for _ in range(min(int(rate * min(passed, seconds)) - offered, 256)):
            caller.call()
            offered += 1
        turn(site, caller)
    return (caller.counts["completed"] - completed) / (rate * seconds)


def capacity(site: Site, caller: Caller) -> float:
    """The highest rate, in steps of a quarter, at which 99% of a second's calls are completed."""
    rate = 500.0
    share_served(site, caller, rate, 2)
    while share_served(site, caller, rate * 1.25, 1) >= 0.99:
        rate *= 1.25
    share_served(site, caller, 1, 3)
    return rate


def overload(site: Site, caller: Caller, seconds: float) -> bool:
    served = capacity(site, caller)
    caller.counts["completed"] = caller.counts["refused"] = 0
    start, before = time.monotonic(), caller.counts["offered"]
    raised: list[float] = []
    alert_times: list[float] = []

    def hear() -> None:
        alert_times.extend(time.monotonic() - raised[radio - 1] for radio in turn(site, caller))

    while (passed := time.monotonic() - start) < seconds:
        for _ in range(min(int(5 * served * passed) - caller.counts["offered"] + before, 256)):
            caller.call()
        if len(raised) < EMERGENCY_GROUPS * passed / seconds:
            raised.append(time.monotonic())
            caller.emergency(len(raised))
            site.alert(len(raised))
        hear()
    offered = (caller.counts["offered"] - before) / seconds
    print(f"serves {served:.0f} calls a second; offered {offered:.0f} ({offered / served:.1f} "
          f"times): {caller.counts['completed']} completed, {caller.counts['refused']} refused")

    def all_served() -> bool:
        return len(caller.emergency_times) == len(alert_times) == len(raised)

    while not all_served() and time.monotonic() < start + seconds + 40:
        hear()
    for name, times in ("emergency INVITEs", caller.emergency_times), ("radio alerts", alert_times):
        print(f"{name}: {len(times)} of {len(raised)} served, median "
              f"{1000 * statistics.median(times or [0]):.0f} ms, "
              f"longest {1000 * max(times, default=0):.0f} ms")
    return all_served()


def soak(site: Site, caller: Caller, calls: int, rate: float) -> bool:
    start, marks = time.monotonic(), []
    while caller.counts["offered"] < calls:
        if caller.counts["offered"] < rate * (time.monotonic() - start):
            caller.call()
            if caller.counts["offered"] % (calls // 10) == 0:
                marks.append(site.footprint())
                print(f"{caller.counts['offered']:7} calls: {marks[-1][0]:6.1f} MB, "
                      f"{marks[-1][1]} descriptors", flush=True)
        else:
            turn(site, caller)
    end = time.monotonic() + 2
    while time.monotonic() < end:
        turn(site, caller)
    print(f"{caller.counts['completed']} completed, {caller.counts['refused']} refused; "
          f"{site.footprint()[1]} descriptors at rest")
    # A transaction is remembered for 32 s, so memory rises for that long.
    return marks[-1][0] < 1.1 * marks[4][0] and site.footprint()[1] < 64


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m tools.load_test", description=__doc__)
    parser.add_argument("job", choices=["overload", "soak"])
    parser.add_argument("--iwfd", type=pathlib.Path, default=pathlib.Path("build/bin/iwfd"))
    parser.add_argument("--seconds", type=float, default=10, help="of overload")
    parser.add_argument("--calls", type=int, default=100_000, help="of soak")
    parser.add_argument("--rate", type=float, default=1000, help="calls a second, of soak")
    options = parser.parse_args()
    if not options.iwfd.is_file():
        parser.error(f"there is no daemon at {options.iwfd}; run tools/build")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the daemon is stopped too.
    caller = Caller()
    with (tempfile.TemporaryDirectory("", "iwf-", "/tmp") as folder,
          contextlib.closing(Site(options.iwfd, pathlib.Path(folder), caller.port)) as site):
        caller.socket.connect(("127.0.0.1", site.sip_port))
        good = (overload(site, caller, options.seconds) if options.job == "overload"
                else soak(site, caller, options.calls, options.rate))
    return 0 if good else 1


if __name__ == "__main__":
    raise SystemExit(main())
