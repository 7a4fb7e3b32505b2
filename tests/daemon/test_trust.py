"""A peer acts only for its own users and groups, even if another has its IP address."""
from tests.rig import bodies
from tests.rig.case import Case
from tests.rig.daemon import USER, group_id

HOMED_HERE = group_id(12)
CONTROLLING = "sip:controlling@radio.example"
PRESENCE = {"Event": "presence", "Expires": 4294967295}
MCPTT = {"Accept-Contact": "*;+g.3gpp.mcptt;require;explicit, *;+g.3gpp.icsi-ref="
                           '"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit'}


class Neighbours(Case):
    def check_each_method(self, transport):
        self.prepare(transport=transport, groups=2)
        other = self.new_peer(transport=transport, gateway=self.config.sip)
        peers = self.config["peer"]
        peers.append(peers[0] | {"name": "city", "address": other.address})
        self.config["user"] = [{"id": USER, "peer": "county", "allow": ["alert", "emergency"]}]
        self.config["group"][1].update(home="local", members=[USER], affiliated=[USER])
        self.start()
        before = self.status.ask("groups")

        presence = bodies.Body("application/pidf+xml", (
            f'<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="{HOMED_HERE}"/>'))
        subject = bodies.info(to=HOMED_HERE, user=USER)
        alert = bodies.info(to=HOMED_HERE, user=USER, alert=True)
        call = bodies.info(to=HOMED_HERE, user=USER, emergency=True)

        def requests(peer):
            yield "PUBLISH", PRESENCE, bodies.multipart(subject, presence), CONTROLLING
            yield "SUBSCRIBE", PRESENCE | {"Contact": f"<{peer.uri}>"}, subject, CONTROLLING
            yield "MESSAGE", None, bodies.notice(alert=True)
            yield "INVITE", None, bodies.multipart(peer.sdp, bodies.notice(emergency=True))
            yield "MESSAGE", MCPTT, alert, CONTROLLING
            yield "INVITE", MCPTT, bodies.multipart(peer.sdp, call), CONTROLLING

        for request in requests(other):
            self.assertEqual(other.ask(*request).status, 403, request)
        self.assertEqual(self.status.ask("groups"), before)
        for request in requests(self.peer):
            response = self.peer.ask(*request)
            self.assertEqual(response.status, 200, (request, response["Warning"]))

    def test_when_a_peer_on_udp_names_its_neighbours_user_or_group_then_it_gets_403(self):
        self.check_each_method("udp")

    def test_when_a_peer_on_tcp_names_its_neighbours_user_or_group_then_it_gets_403(self):
        self.check_each_method("tcp")

    def test_when_a_peer_names_its_neighbours_dialog_then_it_gets_403(self):
        self.prepare()
        other = self.new_peer(gateway=self.config.sip)
        peers = self.config["peer"]
        peers.append(peers[0] | {"name": "city", "address": other.address})
        self.start()
        dialog = self.radio_calls()
        for method in ("INVITE", "UPDATE", "INFO", "NOTIFY", "SUBSCRIBE", "MESSAGE", "BYE"):
            headers = dialog.headers | {"CSeq": f"9 {method}"}
            self.assertEqual(other.ask(method, headers).status, 403, method)
        self.assertEqual(dialog.ask("BYE").status, 200)
