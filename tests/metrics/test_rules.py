"""The example rules, evaluated by promtool over the series of the real daemon."""
import json
import re

from tests.metrics.scraped import ROOT, Scraped

RULES = ROOT / "config/prometheus-rules.yml"
ONE, ONCE = "1x70", "0 0 1x68"


def refused(request, priority):
    labels = f'request="{request}",priority="{priority}",outcome="refused"'
    return {f"iwf_radio_requests_total{{{labels}}}": ONCE}


def all_in(histogram, *bounds):
    """Every time falls in the first of these buckets, which must go on to the last."""
    return {f'iwf_{histogram}_seconds_bucket{{direction="to_mcptt",le="{bound}"}}': "0+10x70"
            for bound in (*bounds, "+Inf")}


# The one alert that fires, or none; after how many minutes; and what differs from a daemon at rest.
CASES = [
    (None, 65, {}),
    ("IwfDown", 2, {"up": "0x70"}),
    ("IwfNotScraped", 2, {"up": "_"}),
    ("IwfCallForHelpUndelivered", 2,
     {'iwf_calls_for_help_undelivered{kind="alert",from="radio"}': ONE}),
    ("IwfCallForHelpRefused", 3, refused("alert", "normal")),
    ("IwfCallForHelpRefused", 3, refused("ptt", "emergency")),
    ("IwfCallForHelpRefused", 3, refused("ptt", "imminent_peril")),
    (None, 3, refused("ptt", "normal")),
    (None, 9, refused("alert", "normal")),
    ("IwfCallForHelpAlarm", 2, {'iwf_alarms{kind="private_line"}': ONE}),
    ("IwfAdapterDown", 2, {'iwf_adapter_up{adapter="hill"}': "0x70"}),
    ("IwfPeerDown", 7, {'iwf_peer_up{peer="county"}': "0x70",
                        'iwf_peer_addresses{peer="county",state="down"}': ONE}),
    ("IwfPeerAddressDown", 7, {'iwf_peer_addresses{peer="county",state="down"}': ONE}),
    ("IwfNotAffiliated", 2, {'iwf_groups{affiliation="not-affiliated"}': ONE}),
    ("IwfJournalFault", 2, {'iwf_alarms{kind="journal"}': ONE}),
    ("IwfJournalFault", 2, {'iwf_alarms{kind="journal_damage"}': ONE}),
    ("IwfCallForHelpStanding", 61, {'iwf_calls_for_help{kind="emergency",from="mcptt"}': ONE}),
    (None, 9, {'iwf_calls_for_help{kind="emergency",from="mcptt"}': ONE}),
    ("IwfOverloaded", 3, {'iwf_alarms{kind="overload"}': "0 1 0x68"}),
    ("IwfOutOfMediaPorts", 3, {"iwf_media_calls_without_ports_total": ONCE}),
    ("IwfFewDescriptorsLeft", 2, {"process_open_fds": "900x70", "process_max_fds": "1024x70"}),
    ("IwfSlowAccess", 8, all_in("access_time", 2, 5, 10)),
    (None, 8, all_in("access_time", 1, 2, 5, 10) | all_in("added_delay", 0.5, 1, 2, 5)),
    ("IwfSpeechDelayed", 8, all_in("added_delay", 1, 2, 5)),
    ("IwfSpeechLost", 8, {"iwf_media_frames_lost_total": "0+50x70",
                          "iwf_media_packets_in_total": "0+1000x70"}),
    (None, 8, {"iwf_media_frames_lost_total": "0+10x70",
               "iwf_media_packets_in_total": "0+1000x70"}),
    ("IwfInternalError", 3, {"iwf_internal_errors_total": ONCE}),
    ("IwfRestarted", 3, {"process_start_time_seconds": ONCE}),
    ("IwfLeftDraining", 16, {"iwf_draining": ONE}),
    ("IwfChangesNotApplied", 61, {"iwf_restart_needed": ONE}),
]


def as_scraped(series):
    name, _, labels = series.partition("{")
    return f'{name}{{job="iwfd",instance="gw",{labels or "}"}'


def trial(at_rest, alert, minutes, changes):
    firing = [{"labels": f'{{alertname="{alert}"}}', "value": 1}] if alert else []
    return {
        "name": f"{alert} with {changes}", "interval": "1m",
        "input_series": [{"series": as_scraped(series), "values": values}
                         for series, values in (at_rest | changes).items()],
        "promql_expr_test": [{"expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
                              "eval_time": f"{minutes}m", "exp_samples": firing}]}


class Rules(Scraped):
    def test_when_promtool_checks_the_rules_then_it_finds_no_fault(self):
        self.promtool("check", "rules", "--lint-fatal", RULES)

    def test_when_one_thing_is_wrong_then_its_alert_fires_and_no_other(self):
        self.serve()
        live = self.shows({'iwf_adapter_up{adapter="hill"}': 1}) | {"up": 1}
        rules = RULES.read_text()
        at_rest = {series: f"{value:f}x70" for series, value in live.items()
                   if series.partition("{")[0] in rules}
        for _, _, changes in CASES:
            self.assertEqual(changes.keys() - at_rest.keys(), set())
        file = self.new_folder() / "trials.yml"
        file.write_text(json.dumps({"rule_files": [str(RULES)],
                                    "tests": [trial(at_rest, *case) for case in CASES]}))
        self.promtool("test", "rules", file)

    def test_when_there_is_a_rule_then_it_has_a_case_and_is_in_the_manual(self):
        alerts = set(re.findall(r"- alert: (\w+)", RULES.read_text()))
        self.assertEqual({alert for alert, _, _ in CASES} - {None}, alerts)
        manual = (ROOT / "docs/monitoring.md").read_text()
        self.assertEqual(set(re.findall(r"`(Iwf\w+)`", manual)), alerts)

    def test_when_the_manuals_example_is_saved_then_prometheus_can_read_it(self):
        folder = self.new_folder()
        example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/monitoring.md").read_text(), re.S)
        (folder / "prometheus.yml").write_text(example[1])
        (folder / RULES.name).write_text(RULES.read_text())
        self.promtool("check", "config", folder / "prometheus.yml")
