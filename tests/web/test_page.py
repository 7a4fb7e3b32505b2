"""The wall display in headless Chromium, against the real daemon."""
import signal

from tests.rig import bodies
from tests.rig.daemon import RADIO, TALKGROUP, USER
from tests.rig.media import IDLE, TAKEN, Media, floor_message, rtp
from tests.rig.speech import to_pcm
from tests.rig.waiting import until
from tests.web.browser import PHONE, WALL, Browser
from tests.web.served import TOKEN, Served

MARKUP = "<img src=x onerror=alert(1)> & <b>"
TONE = (8000, -8000) * 80


class Page(Served):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def look(self, query="", **status):
        self.serve(**status)
        self.address = f"http://127.0.0.1:{self.port}/"
        self.browser.resize(WALL)
        self.browser.open(self.address + query)
        self.addCleanup(self.browser.open, "about:blank")
        self.shows = self.browser.shows
        self.shows("#domain", "radio.example")

    def tearDown(self):
        super().tearDown()
        self.assertEqual(self.browser.seen("Runtime.exceptionThrown"), [])

    def name_the_radio(self, name):
        self.config["radio"] = [{"number": RADIO, "adapter": "hill", "name": name}]

    def is_gone(self, selector):
        until(f"{selector} to go", lambda: not self.browser.texts(selector))

    def assert_in_sight(self, selector):
        """On the first screen, uncut, and with nothing to scroll sideways."""
        for size in PHONE, WALL:
            self.browser.resize(size)
            fits = self.browser.each(selector, f"it.getBoundingClientRect().bottom <= {size[1]}"
                                               " && it.scrollWidth <= it.clientWidth")
            self.assertEqual(set(fits), {True}, size)
            self.assertLessEqual(self.browser.value("document.body.scrollWidth"), size[0])

    def test_when_a_radio_is_in_trouble_then_the_page_follows_it_to_the_end(self):
        self.prepare()
        self.name_the_radio("Ladder 4")
        self.look()
        self.shows("#calm", "No emergency")
        self.radios.send("ptt", priority="emergency", alert=True, latitude=51.5, longitude=-0.125)
        invite = self.peer.expect("INVITE")
        self.peer.respond(invite, 100)
        self.shows(".incident", "Emergency", "with alert", "Ladder 4", f"Radio {RADIO}", "group11",
                   "51.5000, -0.1250", "Not delivered")
        self.assertEqual(self.browser.texts("#calm"), [])
        self.shows(".tile", "NOT DELIVERED")
        self.assert_in_sight(".incident > *")

        dialog = self.peer.accept(invite)
        self.shows(".incident", "Ladder 4", "Delivered")
        self.shows(".tile", "EMERGENCY")
        age = self.shows(".incident time")
        until("its age to grow", lambda: self.shows(".incident time") != age)
        self.assertIn("1 call for help", self.browser.value("document.title"))

        self.radios.send("cancel_emergency", alert=True)
        # Nobody grants the floor here, so the gateway may first check that the call lives.
        until("the cancel", lambda: "emergency-ind" in str(self.peer.accept().invite.body))
        self.shows("#calm", "No emergency")
        self.assertEqual(self.browser.texts(".incident"), [])
        dialog.ask("BYE")
        self.shows(".tile", "Idle")

        self.assertEqual(self.browser.seen("Log.entryAdded"), [])
        asked = [sent["request"] for sent in self.browser.seen("Network.requestWillBeSent")]
        self.assertEqual({(one["method"], one["url"][:len(self.address)]) for one in asked},
                         {("GET", self.address)})

    def test_when_an_entry_is_chosen_then_its_ladder_opens_under_the_emergency(self):
        self.look()
        self.radio_calls(priority="emergency")
        self.shows("#timeline button", "accepted")
        self.browser.value("document.querySelector('#timeline button').focus()")
        self.browser.press("Enter", 13, "\r")
        self.shows("#ladder .arrow.radio", "radio to gateway")
        self.shows("#ladder .arrow.sip", "gateway to mcptt", "INVITE")
        self.shows("#ladder .arrow.sip.leftward", "200")
        self.assert_in_sight(".incident > *")
        self.browser.press("Escape", 27)
        self.is_gone("#ladder-panel")
        self.assertEqual(self.browser.value("document.activeElement.tagName"), "BUTTON")

        self.browser.resize(PHONE)
        self.browser.press("Enter", 13, "\r")
        self.shows("#ladder .chosen")
        self.assertLessEqual(self.browser.each("#ladder", "it.getBoundingClientRect().bottom")[0],
                             PHONE[1])

    def test_when_either_side_talks_then_the_tile_names_it_and_its_wait_is_plotted(self):
        self.prepare()
        self.name_the_radio("Engine 1")
        self.config["timers"]["talker_silence"] = "3s"
        media = self.closing(Media(self.peer))
        self.look()
        media.aim(bodies.split(self.radio_calls().invite.body)[bodies.SDP])
        media.grant()

        def talkers_after(speak):
            speak()
            return self.browser.texts(".tile .talking")

        until("the radio's name", lambda: ["Talking: Engine 1"] == talkers_after(
            lambda: self.radios.send("voice", pcm=to_pcm(TONE))))
        self.radios.send("release")
        self.is_gone(".tile .talking")
        self.shows("#access-latest circle.to_mcptt")
        self.shows("#access-spread rect.to_mcptt")

        numbers = iter(range(1 << 16))
        media.floor.send(floor_message(IDLE))
        media.floor.send(floor_message(TAKEN, USER))
        until("the user's name", lambda: ["Talking: dispatch"] == talkers_after(
            lambda: media.speech.send(rtp(next(numbers)))))
        # No Floor Idle follows.
        self.is_gone(".tile .talking")
        self.shows("#access-latest rect.to_radio")

    def test_when_the_daemon_hangs_or_ends_then_the_page_never_says_that_all_is_well(self):
        self.prepare()
        self.config["timers"]["probe_interval"] = "off"
        self.look()
        self.shows("#verdict", "All is well")
        self.daemon.send_signal(signal.SIGSTOP)
        try:
            self.shows("#lost", "No contact with the gateway", "What you see is from")
            self.assertEqual(self.browser.texts("#verdict, #calm"), ["No contact", "Unknown"])
            self.assert_in_sight("#lost")
        finally:
            self.daemon.send_signal(signal.SIGCONT)
        self.is_gone("#lost")

        self.radios.send("alert")
        self.shows(".incident", "Alert")
        self.daemon.stop(signal.SIGKILL)
        self.shows("#lost", "It does not answer")
        self.shows(".incident", "Alert")

    def test_when_a_link_is_down_then_words_say_so(self):
        self.prepare(transport="tcp")
        self.config["peer"][0]["address"] = f"127.0.0.1:{self.ports.take()}"
        self.look()
        self.radios.send("alert")
        self.shows("#links li:first-child", "DOWN", "county")
        self.shows("#links li", "Up", "hill")
        self.shows("#faults li", "peer county")

    def test_when_names_hold_markup_then_they_stay_text_behind_the_token(self):
        self.prepare()
        self.name_the_radio(MARKUP)
        self.config["group"][0]["name"] = MARKUP + "W" * 20
        self.look(f"?token={TOKEN}", token=TOKEN)
        self.assertEqual(self.browser.value("location.href"), self.address)
        self.radios.send("alert")
        for selector in ".incident .who", ".incident .group", ".tile", "#timeline li":
            self.shows(selector, MARKUP)
        self.assertEqual(self.browser.value("document.images.length"), 0)
        self.assert_in_sight(".incident > *")

        self.browser.command("Network.clearBrowserCookies")
        self.shows("#lost", "token")

    def test_when_there_are_1000_groups_then_only_what_changes_is_drawn_and_it_comes_first(self):
        self.prepare(groups=1000)
        self.look()
        self.assertEqual(self.browser.value("""
            window.added = 0;
            new MutationObserver((changes) => changes.forEach((one) => {
              added += one.addedNodes.length;
            })).observe(document.querySelector("#groups"), {childList: true, subtree: true});
            document.querySelectorAll(".tile").length"""), 1000)
        self.radio_calls(priority="emergency", talkgroup=TALKGROUP + 999)
        self.shows(".tile:first-child", "group1010", "EMERGENCY")
        self.assertIn(self.browser.value("added"), range(1, 4))
        self.assert_in_sight(".tile:first-child")

        self.browser.press("/", 191)
        self.browser.command("Input.insertText", text="GROUP777")
        self.shows("#groups-count", "the filter shows 1")
        self.shows(".incident", "group1010")
