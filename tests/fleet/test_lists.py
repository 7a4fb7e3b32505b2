"""A daemon whose groups and radios' names come from CSV lists."""
import csv
import os
import pathlib
import signal
import unittest

from tests.rig.case import Case
from tests.rig.daemon import RADIO, TALKGROUP, group_id

REFERENCE = os.environ.get("IWF_REFERENCE_DIR")
REAL_LISTS = sorted(pathlib.Path(REFERENCE).glob("lists/*.csv")) if REFERENCE else []


class Lists(Case):
    def setUp(self):
        super().setUp()
        self.prepare()
        folder = self.new_folder()
        self.talkgroups, self.names = folder / "talkgroups.csv", folder / "radios.csv"
        self.talkgroups.write_text(f"Decimal,Mode,Alpha Tag\n{TALKGROUP},D,Fire\n12,DE,Police\n")
        self.names.write_text(f"Radio ID;Alias\r\n{RADIO};Échelle 1\r\n", encoding="utf-16")
        del self.config["group"]
        self.config["talkgroups"] = [{
            "file": str(self.talkgroups), "adapter": "hill", "home": "county",
            "type": "prearranged", "id": group_id("{talkgroup}")}]
        self.config["radios"] = [{"file": str(self.names)}]

    def groups(self):
        return {row["talkgroup"]: row["name"] for row in self.status.ask("groups")["groups"]}

    def test_when_a_listed_radio_calls_a_listed_group_then_both_have_their_names(self):
        self.config["radio"] = [{"number": RADIO, "dispatcher": True},
                                {"number": 7, "name": "Chief"}]
        with self.names.open("a", encoding="utf-16") as names:
            names.write("7;Spare\r\n")
        self.start()
        self.radio_calls()
        self.status.shows("radios", radio=RADIO, name="Échelle 1")
        self.radios.send("alert", radio=7)
        self.status.shows("radios", radio=7, name="Chief")
        self.assertEqual(self.groups(), {TALKGROUP: "Fire"})

    def test_when_a_row_is_left_out_then_the_check_the_log_and_a_reload_say_so(self):
        check = self.launch(self.config, "--check")
        self.assertEqual(check.wait(), 0)
        self.assertRegex(check.output, r"warning: .*talkgroups.csv: line 3 is left out")
        self.start()
        self.daemon.logged("line 3 is left out")
        self.assertRegex(self.status.ask("reload")["applied"][0],
                         r"with a warning: .*line 3 is left out")

    def test_when_a_list_changes_then_a_reload_takes_it_unless_it_is_bad(self):
        self.start()
        self.radio_calls()
        self.talkgroups.write_text(
            f"Decimal,Mode,Alpha Tag\n{TALKGROUP},D,Fire 1\n13,D,EMS\n12,DE,Police\n")
        self.names.write_text(f"{RADIO},Ladder 1\n")
        self.daemon.send_signal(signal.SIGHUP)
        self.daemon.logged(r"is reloaded.*\[\[radios\]\]")
        self.daemon.logged("line 4 is left out")
        self.status.shows("radios", radio=RADIO, name="Ladder 1")
        self.talkgroups.write_text("")
        self.daemon.send_signal(signal.SIGHUP)
        self.daemon.logged("the list has no rows")
        self.assertEqual(self.groups(), {TALKGROUP: "Fire 1", 13: "EMS"})
        self.assertTrue(self.status.group()["call"])

    def test_when_the_fleet_is_large_then_its_last_radio_calls_its_last_group(self):
        self.talkgroups.write_text("".join(f"{at},Group {at}\n" for at in range(1, 1001)))
        self.names.write_text("".join(f"{at},Portable {at}\n" for at in range(1, 50001)))
        self.start()
        self.radio_calls(radio=50000, talkgroup=1000)
        self.status.shows("radios", radio=50000, name="Portable 50000")
        self.assertEqual(len(self.groups()), 1000)

    @unittest.skipUnless(REAL_LISTS, "needs the lists in IWF_REFERENCE_DIR")
    def test_when_a_list_is_a_real_one_then_it_reads_as_with_pythons_csv(self):
        self.config["talkgroups"][0]["include_encrypted"] = True
        self.start()
        for path in REAL_LISTS:
            with self.subTest(path.name):
                self.talkgroups.write_bytes(path.read_bytes())
                self.status.ask("reload")
                rows = csv.DictReader(path.read_text().splitlines(), skipinitialspace=True)
                self.assertEqual(self.groups(), {
                    int(row["Decimal"]): " ".join(row["Alpha Tag"].split()) for row in rows})
