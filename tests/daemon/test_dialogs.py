"""Dialogs of RFC 3261: routes, targets, acknowledgements, glare, forks and CANCEL."""
from tests.rig import bodies
from tests.rig.case import Case
from tests.rig.daemon import GATEWAY_PSI, GROUP, PEER_PSI, RADIO_ID, USER
from tests.rig.peer import Dialog
from tests.rig.sip import tag_of, uri_of


class DialogCase(Case):
    def setUp(self):
        super().setUp()
        self.start()

    def upgrade(self, at=None):
        self.radios.send("ptt", priority="emergency")
        return (at or self.peer).expect("INVITE")


class OutsideDialogs(DialogCase):
    def test_when_a_radio_calls_then_the_invite_is_a_participating_functions(self):
        invite = self.radio_calls().invite
        self.assertEqual(invite.uri, PEER_PSI)
        self.assertEqual(uri_of(invite["P-Asserted-Identity"]), GATEWAY_PSI)
        self.assertEqual(len(invite.words("Accept-Contact")), 2)
        self.assertLessEqual({"timer", "100rel"}, set(invite.words("Supported")))
        self.assertEqual(set(invite.parts), {bodies.SDP, bodies.INFO})
        self.assert_has(invite.info, to=GROUP, user=RADIO_ID, emergency=None)

    def test_when_two_messages_are_sent_then_each_has_its_own_call_id_and_tag(self):
        messages = []
        for event in ("alert", "cancel_alert"):
            self.radios.send(event)
            messages.append(self.peer.expect("MESSAGE"))
            self.peer.respond(messages[-1], 200)
            self.radios.result(event)
        self.assertEqual(len({message["Call-ID"] for message in messages}), 2)
        self.assertEqual(len({tag_of(message["From"]) for message in messages} - {None}), 2)

    def test_when_options_comes_then_the_answer_lists_what_is_supported(self):
        for ask in (self.peer.ask, self.peer.call().ask):
            response = ask("OPTIONS")
            self.assertEqual(response.status, 200)
            self.assertLessEqual({"INVITE", "UPDATE", "PRACK", "INFO", "MESSAGE"},
                                 set(response.words("Allow")))
            self.assertIn(bodies.SDP, response.words("Accept"))
            self.assertIn("timer", response.words("Supported"))

    def test_when_a_request_names_an_unknown_dialog_then_it_gets_481(self):
        body = bodies.multipart(self.peer.sdp, bodies.notice(emergency=True))
        for method in ("INVITE", "BYE", "UPDATE", "INFO", "MESSAGE", "CANCEL", "PRACK"):
            with self.subTest(method):
                headers = {"To": f"<{GATEWAY_PSI}>;tag=gone", "RAck": "1 1 INVITE"}
                self.assertEqual(self.peer.ask(method, headers, body).status, 481)
        self.assert_has(self.status.group(), call=False, emergency="no-emergency")

    def test_when_a_message_comes_twice_then_it_is_taken_once(self):
        alert = self.peer.send(self.peer.build("MESSAGE", body=bodies.notice(alert=True)))
        response = self.peer.response(alert)
        self.peer.ask("MESSAGE", body=bodies.notice(alert=False))
        self.peer.send(alert)
        self.peer.repeated(response)
        self.assertEqual(self.status.group()["alerts"], [])


class Routing(DialogCase):
    def routes(self):
        near, far = self.new_peer(), self.new_peer()
        return near, [f"<sip:{near.address};lr>", f"<sip:{far.address};lr;id=7>"]

    def test_when_the_answer_is_record_routed_then_requests_take_the_route_reversed(self):
        near, routes = self.routes()
        self.radios.send("ptt")
        self.peer.respond(self.peer.expect("INVITE"), 200, {"Record-Route": routes[::-1]},
                          self.peer.sdp)
        for request in (near.expect("ACK"), self.upgrade(near)):
            self.assertEqual(request.words("Route"), routes)
            self.assertEqual(request.uri, self.peer.uri)

    def test_when_the_invite_is_record_routed_then_the_route_is_echoed_and_taken(self):
        near, routes = self.routes()
        dialog = self.peer.call({"Record-Route": routes})
        self.assertEqual(dialog.response.words("Record-Route"), routes)
        self.assertEqual(self.upgrade(near).words("Route"), routes)

    def test_when_the_proxy_is_a_strict_router_then_it_is_the_request_uri(self):
        proxy = self.new_peer()
        self.peer.call({"Record-Route": f"<sip:{proxy.address}>"})
        request = self.upgrade(proxy)
        self.assertEqual(request.uri, f"sip:{proxy.address}")
        self.assertEqual(request.words("Route"), [f"<{self.peer.uri}>"])

    def test_when_a_reinvite_moves_the_target_then_the_route_set_stays(self):
        near, routes = self.routes()
        moved = self.new_peer()
        dialog = self.peer.call({"Record-Route": routes})
        dialog.reinvite({"Contact": f"<{moved.uri}>", "Record-Route": f"<sip:{moved.address};lr>"})
        request = self.upgrade(near)
        self.assertEqual((request.uri, request.words("Route")), (moved.uri, routes))

    def test_when_an_update_moves_the_target_then_requests_go_there(self):
        moved = self.new_peer()
        self.radio_calls().ask("UPDATE", {"Contact": f"<{moved.uri}>"})
        self.assertEqual(self.upgrade(moved).uri, moved.uri)

    def test_when_the_answer_to_a_reinvite_moves_the_target_then_the_ack_goes_there(self):
        moved = self.new_peer()
        self.radio_calls()
        self.peer.respond(self.upgrade(), 200, {"Contact": f"<{moved.uri}>"}, self.peer.sdp)
        self.assertEqual(moved.expect("ACK").uri, moved.uri)

    def test_when_a_reinvite_is_refused_then_its_contact_is_not_taken(self):
        headers = {"Contact": f"<{self.new_peer().uri}>", "Require": "telepathy"}
        self.assertEqual(self.peer.call().reinvite(headers).status, 420)
        self.assertEqual(self.upgrade().uri, self.peer.uri)

    def test_when_a_new_contact_is_no_sip_uri_then_the_target_stays(self):
        dialog = self.radio_calls()
        dialog.ask("UPDATE", {"Contact": "*"})
        upgrade = self.upgrade()
        self.peer.respond(upgrade, 200, {"Contact": "<tel:+15550100>"}, self.peer.sdp)
        self.assertEqual((upgrade.uri, self.peer.expect("ACK").uri), (self.peer.uri,) * 2)

    def test_when_a_2xx_follows_an_early_dialog_then_its_route_replaces_the_early_one(self):
        near, routes = self.routes()
        self.radios.send("ptt")
        invite = self.peer.expect("INVITE")
        self.peer.respond(invite, 180, {"Record-Route": routes[1]})
        self.peer.respond(invite, 200, {"Record-Route": routes[0]}, self.peer.sdp)
        self.assertEqual(near.expect("ACK").words("Route"), routes[:1])


class Acknowledgements(DialogCase):
    def test_when_the_2xx_is_repeated_then_so_is_the_ack(self):
        first = self.radio_calls()
        for dialog in (first, self.peer.accept(self.upgrade())):
            self.peer.write(bytes(dialog.response), dialog.invite.link)
            self.peer.repeated(dialog.acknowledgement)
        self.assertEqual(self.peer.unread(), [])

    def test_when_the_ack_is_late_then_our_2xx_is_repeated(self):
        dialog = self.peer.dial(None, bodies.multipart(self.peer.sdp, bodies.notice()))
        self.peer.repeated(dialog.response)
        dialog.ack(dialog.response)
        self.assertEqual(self.upgrade()["Call-ID"], dialog.call_id)

    def test_when_a_refusal_has_a_body_then_it_is_acknowledged_and_read(self):
        self.radios.send("ptt", priority="emergency", alert=True)
        invite = self.peer.expect("INVITE")
        self.peer.respond(invite, 403, {"Warning": '399 cf "not tonight"'},
                          bodies.info(emergency=False, alert=True))
        self.assertEqual(self.peer.expect("ACK").transaction, invite.transaction)
        self.assertIn("not tonight", self.radios.result("ptt", False)["reason"])
        self.assert_has(self.status.group(), emergency="no-emergency", alerts=[RADIO_ID])

    def test_when_a_second_fork_answers_then_only_that_fork_is_ended(self):
        dialog = self.radio_calls()
        self.peer.respond(dialog.invite, 200, body=self.peer.sdp, tag="second")
        self.assertEqual(tag_of(self.peer.expect("ACK")["To"]), "second")
        bye = self.peer.expect("BYE")
        self.assertEqual(tag_of(bye["To"]), "second")
        self.peer.respond(bye, 200)
        self.assertEqual(self.upgrade()["To"], dialog.response["To"])

    def test_when_one_fork_rings_and_another_answers_then_the_call_is_with_the_other(self):
        self.radios.send("ptt")
        invite = self.peer.expect("INVITE")
        self.peer.respond(invite, 180, tag="ringing")
        dialog = self.peer.accept(invite)
        self.radios.result("ptt")
        upgrade = self.upgrade()
        self.assertEqual(upgrade["To"], dialog.response["To"])
        self.assertGreater(upgrade.sequence, invite.sequence)
        self.assertEqual(dialog.ask("BYE").status, 200)


class InsideDialogs(DialogCase):
    def test_when_the_peer_hangs_up_then_the_call_and_its_dialog_are_gone(self):
        for begin in (self.peer.call, self.radio_calls):
            dialog = begin()
            self.assertTrue(self.status.group()["call"])
            self.assertEqual(dialog.ask("BYE").status, 200)
            self.assertFalse(self.status.group()["call"])
            self.assertEqual(dialog.ask("INFO").status, 481)

    def test_when_an_upgrade_gets_481_then_it_becomes_a_new_call(self):
        old = self.radio_calls()
        self.peer.respond(self.upgrade(), 481)
        invite = self.peer.accept().invite
        self.assertNotEqual(invite["Call-ID"], old.call_id)
        self.assertTrue(invite.info["emergency"])
        self.radios.result("ptt")

    def test_when_reinvites_cross_then_both_get_491_and_ours_is_sent_again(self):
        dialog = self.peer.call()
        ours = self.upgrade()
        self.assertEqual(dialog.reinvite(peril=True).status, 491)
        self.peer.respond(ours, 491)
        again = self.peer.accept().invite
        self.assertEqual(again["Call-ID"], dialog.call_id)
        self.assertGreater(again.sequence, ours.sequence)
        self.radios.result("ptt")
        self.assert_has(self.status.group(), emergency="in-progress",
                        imminent_peril="no-imminent-peril")

    def test_when_we_back_off_after_491_then_the_peers_reinvite_is_taken(self):
        dialog = self.radio_calls()
        self.peer.respond(self.upgrade(), 491)
        self.peer.expect("ACK")
        self.assertEqual(dialog.reinvite(alert=True).status, 200)
        self.radios.expect("alert", user=USER, active=True)

    def test_when_the_cseq_goes_back_then_the_request_gets_500(self):
        dialog = self.peer.call()
        dialog.ask("INFO", {"CSeq": "9 INFO"})
        self.assertEqual(dialog.reinvite(emergency=True).status, 500)
        self.assert_has(self.status.group(), call=True, emergency="no-emergency")

    def test_when_a_reinvite_has_no_sdp_then_the_200_offers_and_the_ack_answers(self):
        dialog = self.radio_calls()
        response = dialog.ask("INVITE")
        self.assertEqual(response.media_ports, dialog.invite.media_ports)
        dialog.ack(response, self.peer.sdp)
        self.assertEqual(self.upgrade()["Call-ID"], dialog.call_id)

    def test_when_an_update_offers_then_it_is_answered_on_the_same_ports(self):
        dialog = self.peer.call()
        self.assertEqual(dialog.ask("UPDATE", body=self.peer.sdp).media_ports,
                         dialog.response.media_ports)
        self.assertIsNone(dialog.ask("UPDATE").body)

    def test_when_info_comes_then_only_the_mcptt_package_is_taken(self):
        dialog = self.peer.call()
        refusal = dialog.ask("INFO", {"Info-Package": "dtmf"}, bodies.Body("application/dtmf", "5"))
        self.assertIn(refusal.status, (415, 469))
        response = dialog.ask("INFO", {"Info-Package": "g.3gpp.mcptt-info"},
                              bodies.notice(alert=True))
        self.assertEqual(response.status, 200)
        self.radios.expect("alert", user=USER, active=True)


class Provisionals(DialogCase):
    def progress(self, invite, rseq, body=None, tag="peer"):
        return self.peer.respond(invite, 183, {"Require": "100rel", "RSeq": rseq}, body, tag)

    def prack(self, invite, rseq):
        prack = self.peer.expect("PRACK")
        self.assertEqual(prack["RAck"], f"{rseq} {invite.sequence} INVITE")
        self.peer.respond(prack, 200)
        return prack

    def test_when_a_183_is_reliable_then_prack_and_an_early_update_follow(self):
        invite = self.upgrade()
        dialog = Dialog(self.peer, invite, self.progress(invite, 7, self.peer.sdp))
        self.prack(invite, 7)
        update = dialog.ask("UPDATE", {"Resource-Priority": "mcpttp.14"}, self.peer.sdp)
        self.assertEqual(update.media_ports, invite.media_ports)
        self.assertEqual(self.status.group()["emergency"], "confirm-pending")
        self.peer.respond(invite, 200)
        self.assertEqual(self.peer.expect("ACK").sequence, invite.sequence)
        self.radios.result("ptt")

    def test_when_a_reliable_183_is_repeated_or_early_then_it_gets_no_prack(self):
        invite = self.upgrade()
        for rseq in (1, 1, 3, 2):
            self.progress(invite, rseq)
        self.prack(invite, 1)
        self.prack(invite, 2)
        self.assertEqual(self.peer.unread(), [])

    def test_when_two_forks_are_reliable_then_each_gets_its_own_prack(self):
        invite = self.upgrade()
        for tag, rseq in (("one", 5), ("two", 90), ("one", 6)):
            self.progress(invite, rseq, tag=tag)
            self.assertEqual(tag_of(self.prack(invite, rseq)["To"]), tag)

    def test_when_a_cancel_comes_after_our_200_then_the_call_stays(self):
        dialog = self.peer.dial(None, bodies.multipart(self.peer.sdp, bodies.notice()))
        cancel = self.peer.send(self.peer.cancel_of(dialog.invite))
        self.assertIn(self.peer.response(cancel).status, (200, 481))
        dialog.ack(dialog.response)
        self.assertEqual(self.upgrade()["Call-ID"], dialog.call_id)
