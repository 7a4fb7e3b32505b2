// The bridges of private lines come and go.
#include "tests/bridge/site.hpp"

namespace iwf::test {
namespace {

struct Silence final : bridge::Wire {
  void send(bridge::Port /*port*/, bridge::Bytes /*datagram*/) override {}
};

struct Lines : Site {
  Lines() : Site(true) {}

  const radio::Channel channel = radio::Channel::line({}, RadioId{1001}, RadioId{501});
  Silence wire;

  bridge::Bridge& open(bridge::LegId id, bool arbitrates) {
    const signalling::MediaUse use{{}, channel, normal, false, arbitrates};
    bridge::Bridge& found = bridges.for_dialog(use);
    found.open(id, use, wire);
    return found;
  }
  void say_a_word() {
    bridges.on_radio(radio::Request{.channel = channel, .radio = channel.radio, .serial = 1});
    bridges.on_radio(radio::Voice{channel, channel.radio});
  }
};

}  // namespace

TEST_CASE_FIXTURE(Lines, "when a line's call is over then its bridge goes, and not before") {
  bridge::Bridge& line = open(1, true);
  time.advance(1h);
  CHECK(bridges.lines() == 1);
  line.close(1);
  time.advance(20s);
  CHECK(bridges.lines() == 0);
}

TEST_CASE_FIXTURE(Lines,
                  "when a radio calls back then its first words outlast the change of role") {
  bridge::Bridge& first = open(1, false);
  SUBCASE("after the call has gone") {
    first.close(1);
    say_a_word();
  }
  SUBCASE("just before") {
    say_a_word();
    first.close(1);
  }
  open(2, true);
  time.advance(100ms);
  CHECK(records.empty());
  bridges.shut_down();
  CHECK(recorded("frames_dropped") == "1");
}

TEST_CASE_FIXTURE(Lines,
                  "when a private call that the peer controls is idle then idle_call counts") {
  const auto media = *mcptt::read_media(peer_sdp());
  open(1, false).connect(1, {media, media});
  time.advance(settings.timers.idle_call);
  CHECK(std::holds_alternative<sign::Idle>(signs.at(0)));
}

}  // namespace iwf::test
