"""iwf-lab speaks WAV files through the real daemon, and records what is heard."""

import math
import os
import struct
import wave

from tests.lab.rig import EXAMPLE, DaemonTest

CALL = "user alice calls\n"


def strength(samples, hertz):
    """The amplitude of one frequency, frame by frame, since concealment may shift its phase."""
    turns = [complex(math.cos(angle), math.sin(angle))
             for angle in (2 * math.pi * hertz * at / 8000 for at in range(160))]
    amplitudes = sorted(abs(sum(map(complex.__mul__, turns, samples[at:at + 160]))) / 80
                        for at in range(0, len(samples), 160))
    return amplitudes[len(amplitudes) // 2]


class Speaking(DaemonTest):
    def tone(self, name="tone.wav", rate=8000, width=2, hertz=(500,), seconds=0.3):
        """One frequency for each channel, at a quarter of full scale."""
        samples = [int(2 ** (8 * width - 3) * math.sin(2 * math.pi * each * at / rate))
                   for at in range(round(rate * seconds)) for each in hertz]
        with wave.open(str(self.folder / name), "wb") as file:
            file.setparams((len(hertz), width, rate, 0, "NONE", ""))
            file.writeframes(b"".join(
                bytes([sample + 128]) if width == 1
                else sample.to_bytes(width, "little", signed=True) for sample in samples))
        return self.folder / name

    def record(self, steps, **options):
        done = self.play(steps, options=("--record", self.folder / "heard"), **options)
        self.assert_passes(done)
        return done.stdout

    def heard(self, pattern):
        [path] = (self.folder / "heard").glob(pattern)
        with wave.open(str(path)) as file:
            self.assertEqual(file.getparams()[:3], (1, 2, 8000))
            return [sample for sample, in struct.iter_unpack("<h", file.readframes(1 << 20))]

    def assert_tone(self, pattern, hertz, amplitude=8192):
        samples = self.heard(pattern)
        self.assertGreaterEqual(len(samples), 2400)
        self.assertAlmostEqual(math.log2(strength(samples, hertz) / amplitude), 0, delta=0.9)

    def test_when_each_side_speaks_then_the_other_hears_it_and_the_ladder_shows_the_floor(self):
        self.tone("from radio.wav")
        self.tone("user.wav", hertz=(1000,))
        ladder = self.record("""
            radio 1001 keys up
            radio 1001 speaks from radio.wav   # Before the call exists.
            radio 1001 releases
            mcptt accepts
            expect mcptt hears speech from 1001 for at least 0.3 s
            user alice speaks user.wav
            expect radios hear speech from alice for at least 0.3 s""")
        self.assert_tone("01-1001-to-mcptt.wav", 500)
        self.assert_tone("02-alice-to-radios.wav", 1000)
        self.assertRegex(ladder, r"(?s)-- 1001 speech, 0.30 s .*<- Floor Granted .*-- Floor Release"
                                 r" .*-- speech, 0.30 s .*<- Floor Taken .*<- speech, 0.30 s ")

    def test_when_files_have_other_rates_and_widths_then_pitch_and_level_are_kept(self):
        forms = [(11025, 1, (500,)), (16000, 2, (500,)), (44100, 2, (500, 500)),
                 (48000, 3, (0, 500))]
        steps = CALL
        for number, (rate, width, hertz) in enumerate(forms):
            self.tone(f"{number}.wav", rate, width, hertz, seconds=0.4)
            steps += f"user u{number} speaks {number}.wav\nexpect radios hear speech\n"
        self.assertEqual(self.record(steps).count("   |<- speech, 0.40 s "), 4)
        for number, (_, _, hertz) in enumerate(forms):
            self.assert_tone(f"*-u{number}-to-radios.wav", 500, 8192 if all(hertz) else 4096)

    def test_when_the_group_is_homed_here_then_members_talk_and_listen(self):
        self.tone()
        ladder = self.record("""
            member alice joins
            member bob joins
            member alice speaks tone.wav
            expect member bob hears speech from alice
            expect radios hear speech from alice
            radio 1001 keys up
            radio 1001 speaks tone.wav
            radio 1001 releases
            expect member alice hears speech from 1001
            expect member bob hears speech from 1001""", talkgroup=103)
        for name in ("alice-to-bob", "alice-to-radios", "1001-to-alice", "1001-to-bob"):
            self.assert_tone(f"*-{name}.wav", 500)
        self.assertRegex(ladder, r"(?s)<- alice: Floor Request .*-- alice: Floor Granted ")

    def test_when_the_folder_has_recordings_then_none_is_replaced(self):
        (self.folder / "heard").mkdir()
        earlier = self.write("heard/01-alice-to-radios.wav", "earlier")
        self.record(CALL + "user alice says -v Car #3\nexpect radios hear speech")
        self.assertEqual(earlier.read_text(), "earlier")
        self.assertTrue(any(self.heard("02-alice-to-radios.wav")))

    def test_when_the_folder_cannot_be_made_then_nothing_is_played(self):
        done = self.play(CALL, options=("--record", self.write("file", "")))
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("cannot record in", done.stderr)

    def test_when_a_step_about_speech_is_wrong_then_the_lab_says_what_it_saw(self):
        self.tone()
        self.tone("silence.wav", hertz=(0,))
        spoken = CALL + "user alice speaks tone.wav\n"
        for talkgroup, steps, saw in (
                (101, "user alice speaks tone.wav", "the group has no call"),
                (101, spoken + "expect radios hear speech from bob", "of speech from sip:alice@"),
                (101, spoken + "expect radios hear speech for at least 5 s", "s of speech"),
                (101, spoken + "expect radios hear speech\n" * 2, "nothing in 2 s"),
                (101, CALL + "user bob speaks silence.wav\nexpect radios hear speech", "silence"),
                (103, "member bob joins\nradio 1001 keys up\nradio 1001 speaks tone.wav\n"
                      "member bob speaks tone.wav", "another user has the floor")):
            with self.subTest(steps):
                done = self.play(steps, timeout=2, talkgroup=talkgroup)
                self.assertEqual(done.returncode, 1, done.stdout + done.stderr)
                self.assertIn(saw, done.stderr.partition("saw:")[2])

    def test_when_a_file_cannot_be_read_then_it_is_named_with_the_cause(self):
        self.write("text.wav", "This is not sound, whatever its name says.")
        self.write("cut.wav", self.tone().read_bytes()[:30])
        self.tone("empty.wav", seconds=0)
        self.tone("slow.wav", rate=100)
        os.mkfifo(self.folder / "pipe.wav")
        causes = {"absent.wav": "No such file", "text.wav": "not a WAV file", "cut.wav": "WAV",
                  "empty.wav": "no samples", "slow.wav": "100 Hz", "pipe.wav": "not a file"}
        steps = "".join(f"radio 1001 speaks {name}\n" for name in causes)
        done = self.lab(EXAMPLE, "talkgroup 101\n" + steps, "--check")
        self.assertEqual((done.returncode, done.stderr.count("\n")), (2, len(causes)), done.stderr)
        for report, (name, cause) in zip(done.stderr.splitlines(), causes.items()):
            self.assertRegex(report, f"cannot read .*/{name}: .*{cause}")
