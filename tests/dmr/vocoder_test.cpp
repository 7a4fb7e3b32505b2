#include <numeric>

#include "tests/dmr/site.hpp"

namespace lmr::dmr::test {
namespace {

const Keys with_vocoder{{"vocoder", "127.0.0.1:2460"}};

std::vector<int> counting_to(int last) {
  std::vector<int> numbers(last);
  std::iota(numbers.begin(), numbers.end(), 1);
  return numbers;
}

}  // namespace

TEST_CASE("when a radio's header is lost then all its speech is decoded, in order") {
  Site site(with_vocoder);
  CHECK(site.detail == "logged in to 127.0.0.1:62031, slot 2");
  Over over;
  site.talk(over, 12);
  site.hear(over.terminator());
  CHECK(site.told() == "ptt 1001 101, voice*36, release 1001 101");
  CHECK(site.heard == counting_to(36));
}

TEST_CASE("when an MCPTT user's speech has a gap then every frame still goes out, in order") {
  Site site(with_vocoder);
  site.talker(LMR_PRIORITY_NORMAL);
  site.wait(300ms);
  site.say(40);
  site.idle();
  site.wait(2s);
  std::vector<int> frames;
  for (const Traffic& traffic : site.sent) {
    for (const Ambe& frame : read_speech(traffic.burst)) {
      if (!traffic.type && frame != ambe_silence) frames.push_back(frame[0]);
    }
  }
  CHECK(frames == counting_to(40));
  CHECK(site.shape().ends_with("FT"));
}

TEST_CASE("when the vocoder dies in a call then the call goes on, and audio returns with it") {
  Site site(with_vocoder);
  site.vocoder_answers = false;
  site.whole_call(over_with(emergency));
  site.wait(1s);
  CHECK(site.told() == "ptt 1001 101 emergency, voice*18, release 1001 101");
  CHECK(site.up);
  CHECK(site.detail.ends_with("no audio: the vocoder at 127.0.0.1:2460 does not answer"));

  site.vocoder_answers = true;
  site.wait(1s);
  site.heard.clear();
  site.whole_call(over_with(0, radio, group, 8));
  CHECK(site.heard == counting_to(18));
  CHECK(site.detail.ends_with("slot 2"));
}

TEST_CASE("when an idle vocoder dies then the link's detail says so") {
  Site site(with_vocoder);
  site.wait(60s);
  CHECK(site.detail.ends_with("slot 2"));
  site.vocoder_answers = false;
  site.wait(5s);
  CHECK(site.detail.ends_with("does not answer"));
}

TEST_CASE("when two calls need the vocoder then an emergency has it, or the one that is wanted") {
  for (const bool refused : {false, true}) {
    Site site(with_vocoder);
    Over first = over_with(0, 1002, 102, 8);
    Over second = over_with(refused ? 0 : emergency);
    site.hear(first.header());
    site.indicate({.kind = LMR_INDICATION_RESULT,
                   .talkgroup = 102,
                   .radio = 1002,
                   .request = LMR_EVENT_PTT,
                   .on = refused ? 0U : 1U,
                   .ticket = site.ticket});
    site.hear(second.header());
    site.talk(first, 1);
    site.talk(second, 1);
    CHECK(site.heard == std::vector{0, 0, 0, 1, 2, 3});
  }
}

TEST_CASE("when a call is encrypted then it is signalled, with silence in place of noise") {
  Site site(with_vocoder);
  site.whole_call(over_with(emergency | LinkControl::privacy));
  CHECK(site.told() == "ptt 1001 101 emergency, voice*18, release 1001 101");
  CHECK(site.heard == std::vector<int>(18, 0));
  CHECK(site.logged("is encrypted"));
}

}  // namespace lmr::dmr::test
