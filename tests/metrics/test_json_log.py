"""The real daemon's log as JSON."""
import json

from tests.rig.case import Case
from tests.rig.clients import Radios
from tests.rig.daemon import GROUP, RADIO, TALKGROUP


class JsonLog(Case):
    def test_when_the_format_is_json_then_each_line_from_start_to_stop_is_an_event(self):
        self.prepare()
        self.config["log"] = {"format": "json", "level": "debug"}
        daemon = self.launch(self.config)
        daemon.logged("adapter hill is up")
        radios = self.closing(Radios(self.config.sim_port, RADIO, TALKGROUP))
        radios.send("alert")
        message = self.peer.expect("MESSAGE")
        self.peer.respond(message, 403, {"Warning": r'399 county "no \"alerts\" {here}"'})
        radios.result("alert", accepted=False)
        self.assertEqual(daemon.stop(), 0)

        events = [json.loads(line) for line in daemon.lines]
        for event in events:
            self.assertEqual(list(event)[:4], ["time", "severity", "kind", "text"])
            self.assertNotEqual(event["kind"], "fault")
        by_kind = {event["kind"]: event for event in reversed(events)}
        self.assert_has(by_kind["result"], severity="error", group=GROUP, radio=RADIO,
                        request="alert", outcome="refused",
                        text='alert refused: 403 Scripted (no "alerts" {here})')
        self.assertIn(message["Call-ID"], [event.get("call_id") for event in events])
