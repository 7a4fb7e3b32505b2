"""SIP over TLS: whom the gateway trusts, and what it says when it does not."""
import contextlib
import socket
import ssl

from tests.rig import bodies
from tests.rig.case import Case
from tests.rig.certificates import Authority, openssl
from tests.rig.waiting import LIMIT

ALERT = bodies.notice(alert=True)


class Tls(Case):
    def setUp(self):
        super().setUp()
        self.prepare(transport="tls")
        self.folder = self.new_folder()
        self.authority = Authority(self.folder)
        self.own = Authority(self.folder, "middle", self.authority).issue("gateway.example")
        self.county = self.authority.issue("county.example", "DNS:county.example,IP:127.0.0.1")
        self.peer.tls = self.authority.contexts(self.county)
        self.peer.gateway = ("127.0.0.1", self.ports.take())
        self.config["tls"] = {
            "listen": f"127.0.0.1:{self.peer.gateway[1]}", "authorities": self.authority.file,
            "certificate": str(self.own.certificate), "key": str(self.own.key)}

    def without_own_certificate(self):
        self.config["tls"] = {"authorities": self.authority.file}

    def assert_call_fails(self, cause):
        self.start()
        self.radios.send("ptt")
        self.peer.serve_until("the cause", lambda: cause in self.daemon.output)
        self.assertIn(cause, self.radios.result("ptt", False)["reason"])
        self.assertIn(cause, self.status.ask("alarms")["alarms"][0]["text"])
        self.assertEqual(self.peer.inbox, [])


class Outgoing(Tls):
    def test_when_both_ends_check_certificates_then_calls_work_both_ways(self):
        self.config["tls"]["require_client_certificate"] = True
        self.peer.tls = self.authority.contexts(self.county, asks_for_certificate=True)
        self.start()
        outgoing = self.radio_calls(priority="emergency", alert=True)
        self.assertIn("SIP/2.0/TLS ", outgoing.invite["Via"])
        self.assertEqual(outgoing.ask("BYE").status, 200)
        incoming = self.peer.call()
        for message in (outgoing.invite, incoming.response):
            self.assertIn(f":{self.peer.gateway[1]};transport=tls", message["Contact"])
        self.radios.send("cancel_emergency")
        self.peer.accept()
        self.radios.result("cancel_emergency")

    def test_when_a_burst_meets_a_handshake_then_each_alert_arrives(self):
        self.start()
        for radio in range(1, 201):
            self.radios.send("alert", radio=radio)
        for _ in range(200):
            self.peer.respond(self.peer.expect("MESSAGE"), 200)
        self.assertEqual(len({self.radios.result("alert")["radio"] for _ in range(200)}), 200)

    def test_when_the_gateway_has_no_listener_then_the_peer_uses_its_connection(self):
        self.without_own_certificate()
        self.config["peer"][0]["tls_name"] = "county.example"
        names = []
        self.peer.tls[0].sni_callback = lambda _, name, __: names.append(name)
        self.start()
        link = self.radio_calls().invite.link
        request = self.peer.build("MESSAGE", body=ALERT)
        self.peer.write(bytes(request), link)
        self.assertEqual(self.peer.response(request).status, 200)
        self.assertEqual(names, ["county.example"])

    def test_when_the_contact_names_a_clear_transport_then_the_dialog_stays_on_tls(self):
        self.start()
        dialog = self.radio_calls({"Contact": f"<sip:session@{self.peer.address};transport=udp>"})
        self.assertIsInstance(dialog.acknowledgement.link.socket, ssl.SSLSocket)

    def test_when_the_name_is_wrong_then_the_call_fails_with_the_cause(self):
        self.config["peer"][0]["tls_name"] = "city.example"
        self.assert_call_fails("does not have the name city.example")

    def test_when_the_authority_is_unknown_then_the_call_fails_with_the_cause(self):
        self.config["tls"]["authorities"] = Authority(self.folder, "other").file
        self.assert_call_fails('"/CN=county.example" is rejected')

    def test_when_no_authority_is_given_then_a_private_one_is_not_trusted(self):
        del self.config["tls"]
        self.assert_call_fails('"/CN=county.example" is rejected')

    def test_when_the_peer_wants_a_certificate_that_we_lack_then_the_call_fails(self):
        self.without_own_certificate()
        self.peer.tls = self.authority.contexts(self.county, asks_for_certificate=True)
        self.start()
        self.radios.send("ptt")
        self.peer.serve_until("the failure", lambda: "is down" in self.daemon.output)
        self.radios.result("ptt", False)

    def test_when_the_check_is_turned_off_then_any_certificate_serves(self):
        del self.config["tls"]
        self.config["peer"][0]["tls_verify"] = False
        self.start()
        self.assertIsInstance(self.radio_calls().invite.link.socket, ssl.SSLSocket)

    def test_when_the_first_address_is_rejected_then_an_alert_takes_the_second(self):
        second = self.new_peer(transport="tls")
        second.tls, self.peer.tls = self.peer.tls, self.authority.contexts(self.own)
        self.config["peer"][0]["address"] = [self.peer.address, second.address]
        self.start()
        self.radios.send("alert")
        self.peer.serve_until("the failure", lambda: "is down" in self.daemon.output)
        second.respond(second.expect("MESSAGE"), 200)
        self.radios.result("alert")


class Incoming(Tls):
    def test_when_a_tls_peer_sends_in_clear_then_it_gets_403_whatever_its_via_says(self):
        self.start()
        for transport in ("udp", "tcp"):
            clear = self.new_peer(transport=transport, gateway=self.config.sip)
            self.assertEqual(clear.ask("MESSAGE", body=ALERT).status, 403)
        clear.write(bytes(self.peer.build("MESSAGE", body=ALERT)))
        clear.unread()
        self.daemon.logged("this peer must use TLS")
        self.assertEqual(self.status.group()["alerts"], [])

    def test_when_no_client_certificate_is_required_then_none_is_needed(self):
        self.peer.tls = self.authority.contexts(self.county, shows_certificate=False)
        self.start()
        self.assertEqual(self.peer.ask("MESSAGE", body=ALERT).status, 200)

    def test_when_a_client_certificate_is_missing_or_wrong_then_the_log_says_which(self):
        self.config["tls"]["require_client_certificate"] = True
        self.start()
        stranger = Authority(self.folder, "other").issue("forged", "IP:127.0.0.1")
        for identity, cause in ((None, "did not return a certificate"),
                                (stranger, "forged.* is rejected: unable to get local issuer"),
                                (self.own, "does not have the name 127.0.0.1")):
            client = self.authority.contexts(identity or self.county, False, bool(identity))[1]
            with contextlib.suppress(OSError), client.wrap_socket(
                    socket.create_connection(self.peer.gateway, LIMIT)) as stream:
                stream.sendall(bytes(self.peer.build("MESSAGE", body=ALERT)))
                self.assertEqual(stream.recv(1), b"")
            self.daemon.logged(cause)
        self.assertEqual(self.status.group()["alerts"], [])

    def test_when_two_peers_share_an_address_then_the_certificate_tells_them_apart(self):
        self.config["tls"]["require_client_certificate"] = True
        city = self.new_peer(transport="tls", gateway=self.peer.gateway)
        city.tls = self.authority.contexts(self.authority.issue("city", "URI:sip:city.example"))
        peers = self.config["peer"]
        peers[0]["tls_name"] = "county.example"
        peers.append(peers[0] | {"name": "city", "address": city.address,
                                 "tls_name": "city.example"})
        self.start()
        self.assertEqual(city.ask("OPTIONS").status, 200)
        city.address = self.peer.address
        self.assertEqual(city.ask("MESSAGE", body=ALERT).status, 403)
        self.assertEqual(self.peer.ask("MESSAGE", body=ALERT).status, 200)


class Files(Tls):
    def test_when_a_pem_file_is_bad_then_check_names_it_and_the_cause(self):
        locked, damaged = self.folder / "locked.key", self.folder / "damaged.pem"
        openssl("pkey", "-in", self.own.key, "-aes128", "-passout", "pass:secret", "-out", locked)
        damaged.write_text(self.own.certificate.read_text().replace("M", "!"))
        sound = self.config["tls"]
        for key, path, cause in (("certificate", self.folder / "none", "No such file"),
                                 ("certificate", self.own.key, "holds no certificate"),
                                 ("authorities", damaged, "damaged certificate"),
                                 ("authorities", self.folder, "is not a file"),
                                 ("key", self.own.certificate, "holds no private key"),
                                 ("key", locked, "needs a passphrase"),
                                 ("key", self.county.key, "is not the key of")):
            self.config["tls"] = sound | {key: str(path)}
            check = self.launch(self.config, "--check")
            self.assertEqual(check.wait(), 1)
            self.assertRegex(check.output, f'tls.{key}: "{path}" .*{cause}')

    def test_when_anyone_can_read_the_key_then_it_warns_and_never_shows_the_key(self):
        self.own.key.chmod(0o644)
        daemon = self.launch(self.config, "--log-level", "debug").connect()
        self.assertEqual(self.peer.ask("OPTIONS").status, 200)
        daemon.logged("tls.key can be read by every user")
        self.assertNotIn(self.own.key.read_text().splitlines()[1], daemon.output)
