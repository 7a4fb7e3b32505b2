"""Speech as the radio side has it: a list of frames, each 160 samples at 8 kHz."""
import base64
import functools
import io
import math
import struct
import subprocess
import wave

from .process import program

FRAME = struct.Struct("<160h")
SILENCE = (0,) * 160


def level(frame):
    """In dBFS."""
    return 10 * math.log10(max(sum(sample * sample for sample in frame) / len(frame), 1) / 2 ** 30)


def voiced(frames, above=-38):
    """How many frames have speech. The usual threshold is 10 dB below any frame of a word()."""
    return sum(level(frame) > above for frame in frames)


@functools.cache
def word(text):
    """From espeak-ng, without its quiet frames, so that any part that goes missing shows."""
    made = subprocess.run([program("espeak-ng"), "--stdout", text], capture_output=True, check=True)
    with wave.open(io.BytesIO(made.stdout)) as file:
        step = file.getframerate() / 8000
        wide = [sample for sample, in struct.iter_unpack("<h", file.readframes(1 << 24))]
    samples = [sum(wide[int(at * step):int(at * step) + 3]) // 3
               for at in range(int(len(wide) / step))]
    return [frame for frame in zip(*[iter(samples)] * 160) if level(frame) > -28]


def sentence(text, pause=10):
    """It begins and ends with speech, and has `pause` silent frames between its words."""
    return [frame for each in text.split() for frame in [SILENCE] * pause + word(each)][pause:]


def to_pcm(frame):
    return base64.b64encode(FRAME.pack(*frame)).decode()


def say(radios, frames, asks=None, **fields):
    """A whole transmission at once. The gateway paces it, so a slow test leaves no gaps in it."""
    radios.send("ptt", **fields, **asks or {})
    for frame in frames:
        radios.send("voice", pcm=to_pcm(frame), **fields)
    radios.send("release", **fields)


def hear(radios, talkgroup=None, target=None):
    """Waits for the end of a transmission to the radios, and returns its frames."""
    channel = {"target": target} if target else {"talkgroup": talkgroup}
    radios.expect("idle", **channel)
    voice = [line for line in radios.inbox
             if line["event"] == "voice" and channel.items() <= line.items()]
    radios.inbox[:] = [line for line in radios.inbox if line not in voice]
    return [FRAME.unpack(base64.b64decode(line["pcm"])) for line in voice]
