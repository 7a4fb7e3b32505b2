"""iwf-lab as the members of a group that the real daemon homes."""

from tests.lab.rig import DaemonTest

ALERT = "radio 1001 alerts\nexpect member dispatcher gets MESSAGE user=1001\n"


class Members(DaemonTest):
    def play(self, steps, **options):
        return super().play(steps, talkgroup=103, **options)

    def test_when_a_member_alerts_then_it_gets_a_receipt_and_a_late_member_is_told(self):
        self.assert_passes(self.play("""
            member alice alerts at 1,2
            expect member alice gets receipt
            expect radios hear alert from alice
            member dispatcher accepts
            member bob joins
            expect member bob gets MESSAGE user=alice alert-ind=true location=1,2
            member bob accepts
            member bob cancels alert of alice and gets 403
            member dispatcher cancels alert of alice
            expect member alice gets MESSAGE alert-ind=false originated-by=alice
            member alice accepts
            member bob accepts
            expect group alerts=none"""))

    def test_when_a_member_refuses_a_reinvite_then_a_message_tells_it(self):
        self.assert_passes(self.play("""
            member dispatcher joins
            radio 1001 keys up in emergency
            expect member dispatcher gets re-INVITE emergency-ind=true
            member dispatcher refuses
            expect member dispatcher gets MESSAGE emergency-ind=true
            member dispatcher accepts"""))

    def test_when_a_request_was_refused_then_the_next_does_not_claim_its_priority(self):
        done = self.play("member bob joins in imminent peril and gets 403\nmember bob joins")
        self.assert_passes(done)
        self.assertRegex(done.stdout, r"(?s)bob: 403 .*mcpttp\.0 .*in call \(bob\).*bob: BYE")

    def test_when_the_group_is_prearranged_then_the_radio_waits_for_a_member(self):
        self.assert_passes(self.play("""
            radio 1001 keys up
            expect member dispatcher gets INVITE user=1001 priority=normal
            expect radio 1001 waiting
            member dispatcher accepts
            expect radio 1001 accepted""", edit=lambda text: text.replace(
            'home = "local"\ntype = "chat"', 'home = "local"\ntype = "prearranged"')))

    def test_when_a_member_is_not_in_the_scenario_then_the_lab_does_not_accept_for_it(self):
        done = self.play("member alice joins in emergency")
        self.assert_passes(done)
        self.assertIn("<- dispatcher: 480", done.stdout)

    def test_when_a_members_step_is_wrong_then_the_lab_says_what_it_saw(self):
        for steps, timeout, saw in (
                (ALERT, 20, "dispatcher: MESSAGE user=sip:1001@"),
                (ALERT + "expect member dispatcher gets INVITE", 20, "MESSAGE user="),
                ("member bob leaves", 20, "bob is not in the call"),
                ("member bob joins\nmember bob joins", 20, "bob is in the call already"),
                ("member dispatcher alerts", 20, "403"),
                ("radio 1001 alerts\nexpect member bob gets MESSAGE", 1, "nothing in 1 s"),
                ("expect member bob gets receipt", 1, "nothing in 1 s")):
            with self.subTest(steps):
                done = self.play(steps, timeout=timeout)
                self.assertEqual(done.returncode, 1, done.stdout + done.stderr)
                self.assertIn(saw, done.stderr.partition("saw:")[2])
