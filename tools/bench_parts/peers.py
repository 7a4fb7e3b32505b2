"""The programs that the gateway is measured against."""
import contextlib
import ctypes
import shutil
import tempfile
import time
from pathlib import Path

from .process import Process
from .system import ports_of, sdp
from .wire import HOST, Fault, Inlet, free_port, require


def _installed(program: str) -> str:
    path = shutil.which(program) or shutil.which(program, path="/usr/sbin")
    if not path:
        raise Fault(f"{program} is not installed; run tools/install-packages bench")
    return path


class Kamailio(Process):
    def __init__(self, folder: Path) -> None:
        home = Path(tempfile.mkdtemp(dir=folder))
        self.port = free_port()
        super().__init__([_installed("kamailio"), "-f", Path(__file__).with_name("kamailio.cfg"),
                          "-l", f"udp:{HOST}:{self.port}", "-DD", "-E", "-m", "512", "-M", "32",
                          "-Y", home, "-w", home], home / "kamailio.log")
        with contextlib.closing(Inlet()) as inlet:
            probe = (f"OPTIONS sip:{HOST} SIP/2.0\r\nVia: SIP/2.0/UDP {HOST}:{inlet.port};branch="
                     "z9hG4bK1\r\nFrom: <sip:a@b>;tag=1\r\nTo: <sip:a@b>\r\nCall-ID: 1\r\n"
                     "CSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n").encode()
            self.await_ready(lambda: inlet.send(probe, self.port) and inlet.read())


class Rtpengine(Process):
    """In user space, with one publisher and a subscriber for each listener."""

    def __init__(self, folder: Path, talker: int, listeners: list[int], reports: int) -> None:
        self._control, self._control_port, self._cookie = Inlet(), free_port(), 0
        super().__init__([_installed("rtpengine"), "--config-file=none", "--foreground",
                          "--log-stderr", "--log-level=3", "--table=-1", "--num-threads=1",
                          f"--interface={HOST}", f"--listen-ng={HOST}:{self._control_port}",
                          "--port-min=28000", "--port-max=32700", "--timeout=600"],
                         folder / "rtpengine.log")
        self.await_ready(lambda: self._send("ping", {}) and self._control.read())

        def speech(port: int, direction: str) -> str:
            # It takes only a codec that it could encode. It passes the packets on untouched.
            audio = sdp(port, reports).partition("m=application")[0]
            return audio.replace("AMR-WB/16000", "PCMU/8000") + f"a={direction}\r\n"

        try:
            [self.port] = ports_of(self._ask("publish", {"sdp": speech(talker, "sendonly")}))
            for port in listeners:
                tag = {"to-tag": f"listener{port}"}
                self._ask("subscribe request", tag)
                self._ask("subscribe answer", tag | {"sdp": speech(port, "recvonly")})
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        super().close()
        self._control.close()

    def _send(self, command: str, fields: dict[str, str]) -> int:
        self._cookie += 1
        items = {"command": command, "call-id": "group", "from-tag": "talker"} | fields
        text = "".join(f"{len(word)}:{word}" for item in sorted(items.items()) for word in item)
        return self._control.send(f"{self._cookie} d{text}e".encode(), self._control_port)

    def _ask(self, command: str, fields: dict[str, str]) -> bytes:
        self._send(command, fields)
        reply = b""
        while not reply.startswith(b"%d " % self._cookie):
            reply = self._control.collect(1, f"rtpengine's answer to {command}")[-1].data
        require(b"6:result2:ok" in reply, f"rtpengine answered {command} with {reply!r}")
        return reply


class SendLoop(Process):
    def __init__(self, programs: Path, folder: Path, listeners: list[Inlet]) -> None:
        self.port = free_port()
        ports = [str(listener.port) for listener in listeners]
        super().__init__([programs / "send-loop", str(self.port), *ports], folder / "send-loop.log")
        first = listeners[0]
        self.await_ready(lambda: first.read() or not first.send(b"ready?", self.port), nap=0.1)
        for listener in listeners:
            listener.read()


def encoder_time(speech: list[list[int]]) -> float:
    """The microseconds of CPU that the gateway's AMR-WB library takes for a frame, in a loop."""
    library = ctypes.CDLL("libvo-amrwbenc.so.0")
    library.E_IF_init.restype = ctypes.c_void_p
    state, coded = ctypes.c_void_p(library.E_IF_init()), ctypes.create_string_buffer(64)
    frames = 40 * [(ctypes.c_short * 320)(*(frame[at // 2] for at in range(320)))
                   for frame in speech]
    before = time.thread_time_ns()
    for frame in frames:
        library.E_IF_encode(state, 2, frame, coded, 0)
    spent = time.thread_time_ns() - before
    library.E_IF_exit(state)
    return spent / len(frames) / 1e3
