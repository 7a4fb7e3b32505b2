"""The live trace, its capture files, and the steps that the wall display asks for."""
import itertools
import json
import re
import signal

from tests.rig import bodies
from tests.rig.certificates import Authority
from tests.rig.daemon import GROUP, RADIO, RADIO_ID, TALKGROUP, USER, group_id
from tests.rig.media import GRANTED, Media, Stream, floor_message
from tests.rig.ports import has_ipv6
from tests.rig.waiting import until
from tests.trace.traced import SECRET, SECRET_HEADERS, Traced, rungs, secret_body, tshark

OTHER = TALKGROUP + 1
CALL = ("radio: ptt emergency radio=1001", "gateway: INVITE emergency=true",
        "mcptt: 200 Scripted (INVITE)", "gateway: ACK", "mcptt: Floor Granted",
        "gateway: floor granted radio=1001", "radio: release", "gateway: Floor Release")


def bytes_of(step):
    return bytes.fromhex(step["packet"]["hex"])


class Live(Traced):
    def test_when_a_radio_calls_then_its_group_and_the_radio_show_each_layer(self):
        self.prepare(groups=2)
        self.start()
        followers = [self.follow(**words) for words in (
            {"group": TALKGROUP}, {"group": GROUP}, {"radio": RADIO}, {"radio": RADIO_ID})]
        self.alert(talkgroup=OTHER, radio=2002)
        dialog = self.emergency_call()
        for follower in followers:
            steps = follower.until("200 OK (BYE)")
            self.assert_in_order(rungs(steps), *CALL)
            self.assertEqual({step["group"] for step in steps}, {GROUP})
            self.assertEqual({step["call_id"] for step in steps if step["layer"] != "radio"},
                             {dialog.call_id})
            self.assertFalse([step for step in steps if "packet" in step])

    def test_when_another_radio_uses_the_group_then_a_radio_trace_leaves_it_out(self):
        self.start()
        follower = self.follow(radio=RADIO)
        self.alert()
        self.alert(radio=10010)
        self.radios.send("cancel_alert")
        steps = follower.until("cancel_alert")
        self.assertEqual({step.get("radio") for step in steps}, {RADIO})
        self.assertEqual([step["text"].split()[0] for step in steps if step["layer"] == "sip"],
                         ["MESSAGE", "200"])

    def test_when_it_begins_during_a_call_then_the_bye_still_belongs_to_the_group(self):
        self.start()
        media = self.closing(Media(self.peer))
        dialog = self.radio_calls()
        media.aim(dialog.invite.parts[bodies.SDP])
        media.grant()
        follower = self.follow(group=TALKGROUP)
        self.closing(Stream(self.ports.take(), media.floor.remote)).send(floor_message(GRANTED))
        follower.until("Floor Granted (ignored: the SDP does not name 127.0.0.1:")
        dialog.ask("BYE")
        self.assertIn("mcptt: BYE", rungs(follower.until("200 OK (BYE)")))

    def test_when_a_request_is_repeated_or_refused_then_the_trace_says_so(self):
        self.start()
        follower = self.follow(group=TALKGROUP)
        self.radios.send("alert")
        message = self.peer.expect("MESSAGE")
        self.peer.repeated(message)
        self.peer.respond(message, 403, {"Warning": '399 cf "120 user is not affiliated"'})
        *_, again, refusal = follower.until("403")
        self.assertRegex(again["text"], r"^MESSAGE alert=true .*\(again\)$")
        self.assertEqual(refusal["text"],
                         '403 Scripted (MESSAGE) warning="120 user is not affiliated"')

    def test_when_a_radio_calls_a_user_then_a_trace_of_either_shows_it(self):
        self.prepare()
        self.config["user"] = [{"id": USER, "peer": "county", "radio_id": 9001}]
        self.start()
        followers = [self.follow(radio=word) for word in (RADIO, 9001, USER)]
        self.radio_calls(target=9001).ask("BYE")
        for follower in followers:
            self.assert_in_order(rungs(follower.until("200 OK (BYE)")),
                                 "radio: ptt radio=1001 target=9001", "gateway: INVITE private",
                                 "gateway: ACK", "mcptt: BYE")

    def test_on_each_transport_the_packets_are_the_bytes_that_crossed(self):
        ways = [("127.0.0.1", transport) for transport in ("udp", "tcp", "tls")]
        for host, transport in ways + [("::1", "udp")] * has_ipv6():
            with self.subTest(host=host, transport=transport):
                self.prepare(host, transport)
                if transport == "tls":
                    authority = Authority(self.new_folder())
                    self.peer.tls = authority.contexts(authority.issue("cf", "IP:127.0.0.1"))
                    self.config["tls"] = {"authorities": authority.file}
                self.start()
                follower = self.follow(group=TALKGROUP, packets=True)
                message = self.alert()
                # Longer than one read of a connection, and spelt as Sofia would not.
                request = self.peer.build("MESSAGE", {"aLLow": "INFO ,  BYE", "X-Pad": "p" * 5000},
                                          bodies.notice(alert=True))
                self.peer.write(bytes(request), message.link)
                sent, _, received, _ = (follower.read(layer="sip") for _ in range(4))
                self.assertEqual(bytes_of(sent), bytes(message))
                self.assertEqual(bytes_of(received), bytes(request))
                self.assert_has(sent["packet"], destination=self.peer.address, transport=transport)
                self.assert_has(received["packet"], source=self.peer.address,
                                destination=sent["packet"]["source"])

    def test_when_a_message_has_credentials_or_keys_then_they_are_overwritten(self):
        self.start()
        follower = self.follow(packets=True)
        request = self.peer.build("MESSAGE", SECRET_HEADERS, secret_body(self.peer.sdp))
        self.peer.send(request)
        step = follower.read(call_id=request["Call-ID"])
        shown = bytes_of(step)
        self.assertEqual(bytes(request).count(SECRET.encode()), 8)
        self.assertNotIn(SECRET, shown.decode() + step["text"])
        self.assertEqual(len(shown), len(bytes(request)))
        self.assertIn(b"AES_CM_128_HMAC_SHA1_80 inline:xxxxxxx\r\n", shown)
        self.assertIn("alert=true", step["text"])

    def test_when_a_message_is_malformed_then_its_secrets_are_still_overwritten(self):
        self.start()
        follower = self.follow(packets=True)
        for text in (f"<x:mcptt-access-token>{SECRET}", f"k={SECRET}", f"a=crypto:{SECRET}",
                     f"Content-Type: application/MIKEY\n\n{SECRET}", "<mcptt-access-token", "sip:"):
            request = self.peer.build("MESSAGE", {"Max-Forwards": "many"},
                                      bodies.Body("multipart/mixed", text))
            self.peer.write(bytes(request))
            shown = bytes_of(follower.read(call_id=request["Call-ID"]))
            self.assertEqual(shown, bytes(request).replace(SECRET.encode(), b"xxxxxxx"))

    def test_when_a_reader_stalls_then_the_gateway_goes_on_and_the_drops_are_told(self):
        self.start()
        follower = self.follow(packets=True)
        for _ in range(60):
            self.assertEqual(self.peer.ask("OPTIONS", {"X-Pad": "p" * 30000}).status, 200)
        witness = self.follow()
        self.alert()
        witness.until("alert accepted")
        self.assertRegex(follower.read(kind="dropped")["text"], r"^\d+ .* dropped")

    def test_when_a_reload_adds_a_group_then_a_running_trace_names_it(self):
        self.prepare(groups=2)
        added = self.config["group"].pop()
        self.start()
        follower = self.follow()
        self.config["group"].insert(0, added)
        (self.daemon.socket_path.parent / "iwfd.toml").write_text(self.config.toml())
        self.assertTrue(self.status.ask("reload")["ok"])
        self.alert(talkgroup=OTHER)
        self.assertEqual(follower.until("MESSAGE")[-1]["group"], group_id(OTHER))


class Command(Traced):
    def test_the_ladder_is_drawn_and_wireshark_decodes_the_capture(self):
        self.start()
        capture = self.new_folder() / "call.pcap"
        trace = self.iwfctl("--group", TALKGROUP, "--pcap", capture)
        trace.logged("^Tracing group 11")
        dialog = self.emergency_call()
        trace.logged(r"200 OK \(BYE\)")
        trace.stop(signal.SIGINT)
        self.assertRegex(trace.output,
                         r"\n\d\d:\d\d:\d\d\.\d{3} \|-- ptt emergency radio=1001 -+>\|")
        self.assertRegex(trace.output, r"\| +\|<- Floor Granted -+\|\n")
        self.assertLessEqual(max(map(len, trace.lines)), 100)

        self.assertEqual(capture.stat().st_mode & 0o777, 0o600)
        rows = tshark(capture, "_ws.col.Protocol", "_ws.col.Info", "sip.Call-ID", "udp.dstport",
                      "udp.checksum.status", "ip.checksum.status", "_ws.malformed")
        self.assert_in_order([row["_ws.col.Info"] for row in rows],
                             "USER.INFO: radio -> gateway: ptt emergency", "Request: INVITE",
                             "Status: 200", "Request: ACK", "(MCPT) Floor Granted",
                             "(MCPT) Floor Release", "Request: BYE")
        self.assert_has(rows[1], **{"sip.Call-ID": dialog.call_id,
                                    "udp.dstport": str(self.peer.port)})
        for row in rows:
            self.assert_has(row, **{"udp.checksum.status": "1", "ip.checksum.status": "1",
                                    "_ws.malformed": ""})

    def test_outside_text_stays_text_in_the_ladder_and_in_json(self):
        self.start()
        ladder, lines = self.iwfctl("--full"), self.iwfctl("--json", TALKGROUP)
        ladder.logged("^Tracing everything")
        # JSON has no heading to say that it has begun.
        radios = itertools.count(1)
        until("a step", lambda: self.alert(radio=next(radios)) and lines.lines)
        self.radios.send("alert")
        self.peer.respond(self.peer.expect("MESSAGE"), 403,
                          {"Warning": '399 cf "\x1b[2J\u202e"', "X-End": "here"})
        ladder.logged("^    X-End: here")
        self.assertIn(r"\x1b[2J", ladder.output)
        self.assertIn("\x1b[2J\u202e", json.loads(lines.logged("403 Scripted"))["text"])
        self.assertIsNone(re.search("[\x1b\u202e]", ladder.output + lines.output))

    def test_mistakes_are_named_and_no_file_is_lost(self):
        self.start()
        kept, unmade = self.new_folder() / "kept", self.new_folder() / "unmade"
        kept.write_text("evidence")
        for words, code, cause in (
                (["99", "--pcap", unmade], 1, 'no group has the ID or talkgroup "99"'),
                (["--radio", "unit7"], 1, "neither a radio's number nor an MCPTT ID"),
                (["--group", ""], 2, "empty"),
                (["--pcap", kept], 1, "exists already"),
                (["--pcap", unmade / "file"], 1, "No such file or directory"),
                (["--pcap", "-", "--json"], 2, "cannot go with --json")):
            with self.subTest(cause):
                trace = self.iwfctl(*words)
                self.assertEqual(trace.wait(), code)
                self.assertIn(cause, trace.output)
        self.assertEqual(kept.read_text(), "evidence")
        self.assertFalse(unmade.exists())


class Recent(Traced):
    def test_when_nobody_traced_a_call_then_its_ladder_is_still_there(self):
        self.prepare(groups=2)
        self.serve_wall()
        self.start()
        self.alert(talkgroup=OTHER, radio=2002)
        self.emergency_call()
        for words in ({"group": GROUP}, {"radio": RADIO}):
            steps = self.recent(**words)
            self.assert_in_order(rungs(steps), *CALL)
            self.assertEqual({step.get("group", GROUP) for step in steps}, {GROUP})
        self.assertEqual(self.recent(**{"from": 0, "to": 1000}), [])

    def test_when_fan_outs_exceed_the_memory_then_an_earlier_incident_stays(self):
        members, rounds = 1000, 3
        self.prepare(groups=2)
        self.home_group(members)
        self.serve_wall()
        self.start()
        self.alert(talkgroup=OTHER)
        for radio in range(1, rounds + 1):
            self.alert(members, radio=radio)
        self.peer.ask("OPTIONS")
        self.assert_in_order(rungs(self.recent(group=group_id(OTHER))),
                             "radio: alert", "gateway: MESSAGE", "mcptt: 200")
        for radio in range(1, rounds + 1):
            steps = self.recent(radio=radio)
            self.assert_in_order(rungs(steps), "radio: alert", "gateway: MESSAGE alert=true")
        self.assertGreater(sum(step.get("left_out", 0) for step in steps), members)

    def test_when_a_floor_message_goes_to_many_members_then_the_rest_are_counted(self):
        members = 20
        self.prepare(calls=2 * members)
        self.home_group(members)
        self.serve_wall()
        self.start()
        self.closing(Media(self.peer))
        self.radios.send("ptt")
        for _ in range(members):
            self.peer.accept()
        self.radios.result("ptt")
        self.radios.send("release")

        def counted():
            return [step for step in self.recent(group=GROUP)
                    if step["layer"] == "floor" and "left_out" in step]
        self.assertRegex(until("a count", counted)[0]["text"], r"^\d+ more floor messages")
