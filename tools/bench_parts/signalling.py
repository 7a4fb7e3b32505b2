"""The jobs whose result is a SIP request on the wire."""
import statistics
import time
from collections.abc import Callable

from .figures import Outcome, Row, Stage, percentile
from .gateway import DOMAIN, Gateway, chat, event, group, group_id, user_id, users
from .peers import Kamailio
from .system import System, header, info_of, ports_of
from .wire import Packet, paced, require, wait

RADIO = 7


def _delays(system: System, sent: dict[int, int], raised: bool) -> list[float]:
    """In microseconds, until the MESSAGE with each radio's alert or cancel."""
    delays = []
    for packet in system.take(len(sent)):
        info = info_of(packet.data)
        radio = int(info["mcptt-calling-user-id"][4:].partition("@")[0])
        require(radio in sent and packet.data.startswith(b"MESSAGE ")
                and info["mcptt-request-uri"].startswith("sip:g")
                and info["alert-ind"] == str(raised).lower(), f"wrong request: {packet.data!r}")
        delays.append((packet.time - sent.pop(radio)) / 1e3)
    return delays


def events(stage: Stage, rate: int) -> Outcome:
    """Radios in 100 groups homed at the peer raise alerts, and cancel them between rounds."""
    system, radios = stage.system, range(1, 1 + int(rate * stage.seconds(2)))
    gateway = stage.gateway("".join(group(at, 'home = "county"\ntype = "prearranged"')
                                    for at in range(1, 101)))
    kamailio = stage.own(Kamailio(stage.folder))

    def run(messages: list[bytes], send: Callable[[bytes], int], raised: bool) -> list[float]:
        sent = {}
        for tick in paced(2 * len(radios), 0.5 / rate):
            if tick % 2:
                system.serve()
                gateway.heard()
            else:
                sent[radios[tick // 2]] = send(messages[tick // 2])
        return _delays(system, sent, raised)

    ours, theirs, cpu = [], [], []
    for done in range(1, stage.rounds + 2):
        before = gateway.cpu()
        ours.append(run([event("alert", at, 1 + at % 100) for at in radios], gateway.tell, True))
        cpu.append((gateway.cpu() - before) / len(radios) / 1e3)
        run([event("cancel_alert", at, 1 + at % 100) for at in radios], gateway.tell, False)
        wait(lambda: gateway.heard("result") == 2 * done * len(radios), "the radios' results")
        theirs.append(run([system.alert("relay", at) for at in radios],
                          lambda message: system.sip.send(message, kamailio.port), True))
    del ours[0], theirs[0], cpu[0]
    name = f"Radio event to SIP request, {rate:,} a second"
    return Outcome([
        Row(f"{name}, median", "µs", [statistics.median(each) for each in ours], "Kamailio",
            [statistics.median(each) for each in theirs], most_ratio=1),
        Row(f"{name}, p99", "µs", [percentile(each, 0.99) for each in ours], "Kamailio",
            [percentile(each, 0.99) for each in theirs], most=2000),
    ], {("CPU per radio event", "µs"): cpu})


def check_fan_out(packets: list[Packet], method: str, **indications: str) -> None:
    """Each member has one request, which says who raised what in group 1."""
    wanted = {"mcptt-calling-user-id": f"sip:{RADIO}@{DOMAIN}",
              "mcptt-calling-group-id": group_id(1)}
    wanted |= {f"{name}-ind": value for name, value in indications.items()}
    members, calls = set(), set()
    for packet in packets:
        info = info_of(packet.data)
        require(packet.data.startswith(f"{method} ".encode()) and wanted.items() <= info.items(),
                f"wrong request: {packet.data!r}")
        members.add(info["mcptt-request-uri"])
        calls.add(header(packet.data, "Call-ID"))
    require(members == {user_id(at) for at in range(len(packets))}, "a member was left out")
    require(len(calls) == len(packets), "two members share a Call-ID")


def _until_last(sent: int, packets: list[Packet]) -> float:
    return (max(packet.time for packet in packets) - sent) / 1e6


def _beside_kamailio(stage: Stage, gateway: Gateway, members: int, ours: Callable[[], float],
                     remembered: int) -> list[list[float]]:
    """In turn, once a second. SIP keeps each transaction for `remembered` seconds. Returns the
    times of each, and then their CPU per request. `ours` makes two fan-outs."""
    system, kamailio = stage.system, stage.own(Kamailio(stage.folder))

    def theirs() -> float:
        alert = system.alert("alert", RADIO, f"X-Members: {members}\r\n")
        sent = system.sip.send(alert, kamailio.port)
        packets = system.take(members)
        check_fan_out(packets, "MESSAGE", alert="true")
        return _until_last(sent, packets)

    # Until the first transactions run out, each burst touches new memory, which is dear.
    warm = time.monotonic() + stage.seconds(remembered + 2)
    turns: list[tuple[float, ...]] = []
    while len(turns) < 3 * stage.rounds:
        start, before = time.monotonic(), (gateway.cpu(), kamailio.cpu())
        times = ours(), theirs()
        time.sleep(max(start + stage.seconds(1) - time.monotonic(), 0))
        if start > warm:
            turns.append((*times, (gateway.cpu() - before[0]) / members / 2e3,
                          (kamailio.cpu() - before[1]) / members / 1e3))
    gateway.heard("result")
    return [list(column) for column in zip(*turns)]


def _per_member(times: list[float], members: int) -> list[float]:
    return [1000 * each / members for each in times]


def alert(stage: Stage, members: int) -> Outcome:
    gateway = stage.gateway(users(members) + chat(1, range(members)))

    def once() -> float:
        sent = gateway.tell(event("alert", RADIO, 1))
        packets = stage.system.take(members)
        check_fan_out(packets, "MESSAGE", alert="true")
        gateway.tell(event("cancel_alert", RADIO, 1))
        check_fan_out(stage.system.take(members), "MESSAGE", alert="false")
        return _until_last(sent, packets)

    ours, theirs, our_cpu, their_cpu = _beside_kamailio(stage, gateway, members, once, 5)
    return Outcome([Row(f"One alert to {members:,} members", "ms", ours, "Kamailio", theirs,
                        most_ratio=0.7),
                    Row("The same, CPU per member, answer included", "µs", our_cpu, "Kamailio",
                        their_cpu)],
                   {("Time per member alerted", "µs"): _per_member(ours, members)})


def fill_call(stage: Stage, gateway: Gateway, members: range) -> None:
    for member in members:
        stage.system.join(gateway.port, 1, member)


def upgrade(stage: Stage, members: int) -> Outcome:
    gateway = stage.gateway(users(members) + chat(1, range(members)))
    fill_call(stage, gateway, range(members))
    stage.system.take(0)

    def once() -> float:
        sent = gateway.tell(event("ptt", RADIO, 1, priority="emergency"))
        packets = stage.system.take(members)
        check_fan_out(packets, "INVITE", emergency="true")
        for packet in packets:
            require(";tag=" in header(packet.data, "To") and len(ports_of(packet.data)) == 2
                    and header(packet.data, "Resource-Priority") == "mcpttp.15",
                    f"wrong re-INVITE: {packet.data!r}")
        gateway.tell(event("release", RADIO, 1) + event("cancel_emergency", RADIO, 1))
        check_fan_out(stage.system.take(members), "INVITE", emergency="false")
        stage.system.sink.read()
        return _until_last(sent, packets)

    ours, theirs, our_cpu, _ = _beside_kamailio(stage, gateway, members, once, 32)
    return Outcome([Row(f"Emergency upgrade of {members:,} members", "ms", ours,
                        "Kamailio's MESSAGEs", theirs, most_ratio=1),
                    Row("The same, CPU per member, answer and ACK included", "µs", our_cpu)],
                   {("Time per member upgraded", "µs"): _per_member(ours, members)})
