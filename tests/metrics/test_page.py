"""/metrics of the real daemon."""
import re

from tests.metrics.scraped import ROOT, Scraped, families_of, series_of
from tests.rig import bodies
from tests.rig.daemon import GROUP, TALKGROUP, USER
from tests.rig.media import IDLE, TAKEN, Media, floor_message, rtp
from tests.rig.speech import SILENCE, hear, say, to_pcm


def requests(request, priority, outcome):
    labels = f'request="{request}",priority="{priority}",outcome="{outcome}"'
    return f"iwf_radio_requests_total{{{labels}}}"


def standing(kind, side, suffix=""):
    return f'iwf_calls_for_help{suffix}{{kind="{kind}",from="{side}"}}'


def count(histogram, direction):
    return f'iwf_{histogram}_seconds_count{{direction="{direction}"}}'


class Page(Scraped):
    def test_when_nothing_has_happened_then_promtool_and_the_manual_accept_every_family(self):
        self.serve()
        series = self.shows({'iwf_adapter_up{adapter="hill"}': 1, 'iwf_peer_up{peer="county"}': 1,
                             'iwf_groups{affiliation="provisioned"}': 1, "iwf_faults": 0})
        self.assertGreater(series["process_resident_memory_bytes"], 1e6)
        self.assertLess(series["process_open_fds"], series["process_max_fds"])
        page = self.page()
        self.promtool("check", "metrics", text=page)
        manual = (ROOT / "docs/monitoring.md").read_text()
        cells = re.findall(r"^\| (`(?:iwf|process)_[^|]*)\|", manual, re.M)
        self.assertEqual(set(re.findall(r"`(\w+)`", "".join(cells))), families_of(page))

    def test_when_both_sides_talk_then_each_direction_has_its_times(self):
        self.prepare()
        media = self.closing(Media(self.peer))
        self.serve()
        self.radios.send("ptt")
        dialog = self.peer.accept()
        media.aim(bodies.split(dialog.invite.body)[bodies.SDP])
        media.grant()
        self.radios.expect("floor", granted=True)
        for _ in range(3):
            self.radios.send("voice", pcm=to_pcm(SILENCE))
        self.radios.send("release")
        self.shows({count("access_time", "to_mcptt"): 1, count("added_delay", "to_mcptt"): 3,
                    count("access_time", "to_radio"): 0, "iwf_media_transmissions_total": 1})

        media.floor.send(floor_message(TAKEN, USER))
        self.radios.expect("talker", user=USER)
        for number in range(5):
            media.speech.send(rtp(number))
        media.floor.send(floor_message(IDLE))
        hear(self.radios, TALKGROUP)
        series = self.shows({count("access_time", "to_radio"): 1, "iwf_dialogs": 1,
                             'iwf_calls{type="prearranged",priority="normal"}': 1,
                             'iwf_sip_requests_sent_total{method="INVITE"}': 1,
                             'iwf_sip_responses_received_total{method="INVITE",class="2xx"}': 1})
        self.assertIn(series[count("added_delay", "to_radio")], range(1, 6))
        self.assertGreater(series['iwf_added_delay_seconds_sum{direction="to_radio"}'], 0)
        buckets = {name: value for name, value in series.items()
                   if name.startswith('iwf_access_time_seconds_bucket{direction="to_mcptt"')}
        self.assertEqual([re.search('le="(.*)"', name)[1] for name in buckets],
                         "0.005 0.01 0.02 0.05 0.1 0.15 0.2 0.3 0.5 0.75 1 2 5 10 +Inf".split())
        self.assertEqual(list(buckets.values()), sorted(buckets.values()))
        self.assertEqual(list(buckets.values())[-1], 1)
        self.promtool("check", "metrics", text=self.page())

    def test_when_an_alert_fails_and_then_arrives_then_the_figures_follow_it(self):
        self.serve()
        self.radios.send("alert")
        self.peer.respond(self.peer.expect("MESSAGE"), 503)
        again = self.peer.expect("MESSAGE")
        series = self.shows({
            standing("alert", "radio"): 1, standing("alert", "radio", "_undelivered"): 1,
            "iwf_delivery_failures_total": 1, 'iwf_alarms{kind="group"}': 1, "iwf_faults": 1,
            'iwf_sip_responses_received_total{method="MESSAGE",class="5xx"}': 1})
        self.assertGreater(series["iwf_oldest_undelivered_seconds"], 0)
        self.assertEqual(self.get("/healthz")[::2],
                         (503, f"group {GROUP}: undelivered calls for help: 1\n"))

        self.peer.respond(again, 200)
        self.shows({standing("alert", "radio"): 1, standing("alert", "radio", "_undelivered"): 0,
                    requests("alert", "normal", "accepted"): 1, "iwf_faults": 0,
                    "iwf_oldest_undelivered_seconds": 0})
        self.assertEqual(self.get("/healthz")[::2], (200, "ok\n"))

        self.peer.call(emergency=True)
        self.shows({standing("emergency", "mcptt"): 1, standing("emergency", "radio"): 0,
                    'iwf_calls{type="prearranged",priority="emergency"}': 1,
                    'iwf_sip_responses_sent_total{method="INVITE",class="2xx"}': 1})

    def test_when_many_radios_are_refused_then_they_are_counted_and_add_no_series(self):
        self.serve()
        before = series_of(self.page())
        for radio in range(2000, 2020):
            self.radios.send("alert", radio=radio)
            self.peer.respond(self.peer.expect("MESSAGE"), 403)
        # These reach no group, and are counted by the words of their refusal.
        expected = {requests("alert", "normal", "refused"): 21}
        self.radios.send("alert", talkgroup=99)
        for request in ("cancel_alert", "cancel_emergency", "cancel_imminent_peril"):
            self.radios.send(request, talkgroup=99)
            expected[requests(request, "normal", "refused")] = 1
        for priority in ("normal", "imminent_peril", "emergency"):
            say(self.radios, [], {"priority": priority}, talkgroup=99)
            expected[requests("ptt", priority, "refused")] = 1
        after = self.shows(expected)
        added = {name for name in after.keys() - before.keys() if 'method="OPTIONS"' not in name}
        self.assertEqual(added, set())

    def test_when_a_peer_sends_methods_of_its_own_then_they_share_one_series(self):
        self.serve()
        for method in ("BREW", "DRINK"):
            self.assertEqual(self.peer.ask(method).status, 501)
        self.shows({'iwf_sip_responses_sent_total{method="other",class="5xx"}': 2})
        self.assertNotIn("BREW", self.page())

    def test_when_a_peer_is_down_and_has_an_odd_name_then_the_page_says_so_and_is_sound(self):
        self.prepare(transport="tcp")
        self.config["peer"][0]["name"] = self.config["group"][0]["home"] = 'Süd"\\1'
        self.peer.close()
        self.config["timers"]["probe_interval"] = "200ms"
        self.serve()
        self.shows({r'iwf_peer_up{peer="Süd\"\\1"}': 0, 'iwf_alarms{kind="peer"}': 1,
                    r'iwf_peer_addresses{peer="Süd\"\\1",state="down"}': 1})
        self.promtool("check", "metrics", text=self.page())

    def test_when_the_operator_drains_and_reloads_then_the_gauges_say_so(self):
        self.serve()
        self.shows({"iwf_draining": 0, "iwf_restart_needed": 0})
        self.config["media"]["dscp"] = 10
        (self.daemon.socket_path.parent / "iwfd.toml").write_text(self.config.toml())
        for command in ("reload", "drain"):
            self.assertTrue(self.status.ask(command)["ok"])
        self.shows({"iwf_draining": 1, "iwf_restart_needed": 1})
