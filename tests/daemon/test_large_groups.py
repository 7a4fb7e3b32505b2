"""A group homed in the gateway that needs more ports or descriptors than the daemon is given."""
import re
import resource

from tests.rig.case import Case

MEMBERS = [f"sip:user{number}@county.example" for number in range(40)]


class LargeGroup(Case):
    def home(self, calls):
        self.prepare(calls=calls)
        self.config["user"] = [{"id": member, "peer": "county"} for member in MEMBERS]
        self.config["group"][0].update(home="local", members=MEMBERS, affiliated=MEMBERS)

    def test_when_the_soft_descriptor_limit_is_low_then_every_member_is_still_invited(self):
        self.home(calls=len(MEMBERS))
        limits = resource.getrlimit(resource.RLIMIT_NOFILE)
        self.addCleanup(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        resource.setrlimit(resource.RLIMIT_NOFILE, (100, limits[1]))
        self.start()
        self.radios.send("ptt", priority="emergency")
        ports = {self.peer.expect("INVITE").media_ports["audio"] for _ in MEMBERS}
        self.assertEqual(len(ports), len(MEMBERS))
        self.assertIsNone(re.search("warning +daemon", self.daemon.output))

    def test_when_the_ports_are_too_few_then_it_warns_and_tells_the_rest_by_message(self):
        self.home(calls=2)
        self.start()
        self.daemon.logged(r"\[media\] ports has room for 2 of .* 40 members, who need 160 ports")
        self.radios.send("ptt", priority="emergency")
        for method in ["INVITE"] * 2 + ["MESSAGE"] * (len(MEMBERS) - 2):
            self.assertTrue(self.peer.expect(method).info["emergency"])
