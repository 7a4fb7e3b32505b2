// Whatever happens, in whatever order, nothing sticks.
#include <set>
#include <sstream>

#include "tests/bridge/site.hpp"

namespace iwf::test {
namespace {

class Storm : public Site {
 public:
  Storm(bool local, unsigned seed) : Site(local, 2s), random_(seed) { signals_open = pick(2) == 0; }

  void step() {
    const unsigned radio = 1001 + pick(3);
    switch (pick(12)) {
      case 0: unanswered_.push_back(key(radio, any_priority())); break;
      case 1: answer(); break;
      case 2: talk(radio, pick(8), pick(2) == 0); break;
      case 3: release(radio); break;
      case 4: time.advance(1ms * pick(pick(6) == 0 ? 5000 : 300)); break;
      case 5: bridges.on_radio(radio::ChannelOpen{{{}, Talkgroup{fire}}, last_ticket}); break;
      case 6:
        bridge.on_cue(cue::Initiators{{user(any_name()), radio_id(radio)}});
        bridge.on_cue(cue::CallPriority{any_priority()});
        break;
      default: step(slots_.at(pick(3)));
    }
  }

  /// Answers every key-up, and lets everybody vanish.
  void calm() {
    while (answer()) {
    }
    time.advance(1min);
    const std::size_t ended = records.size();
    bridges.shut_down();
    CHECK(records.size() == ended);
    for (Slot& slot : slots_) leave(slot);
    time.advance(1min);
    CHECK(!time.scheduler.next_due());
  }

 private:
  struct Slot {
    FarEnd* end = nullptr;
    bool connected = false;
  };

  unsigned pick(unsigned choices) { return static_cast<unsigned>(random_() % choices); }
  Priority any_priority() { return std::array{normal, normal, peril, emergency}.at(pick(4)); }
  const char* any_name() { return std::array{"alice", "bob", "carol"}.at(pick(3)); }

  bool answer() {
    for (const Sign& sign : std::exchange(signs, {})) {
      if (const auto* missed = std::get_if<sign::KeyUp>(&sign)) {
        unanswered_.push_back(missed->request.serial);
      }
    }
    const auto serials = std::exchange(unanswered_, {});
    for (const auto serial : serials) admit(serial, any_priority(), pick(8) != 0);
    return !serials.empty();
  }

  void step(Slot& slot) {
    if (!slot.end) {
      slot.end = &far(any_name(), pick(2) == 0);
      return;
    }
    FarEnd& end = *slot.end;
    const unsigned what = pick(16);
    if (what == 0) return leave(slot);
    if (!std::exchange(slot.connected, true) || what == 1) {
      end.terms.implicit_request = pick(3) == 0;
      auto& options = end.terms.theirs.floor.value().options;
      options.granted = pick(2) == 0;
      options.queueing = pick(2) == 0;
      end.terms.ours.floor = pick(8) == 0 ? std::nullopt : end.terms.theirs.floor;
      return end.connect();
    }
    if (what < 11) {
      constexpr std::array kinds{Kind::request, Kind::request,       Kind::release, Kind::granted,
                                 Kind::granted, Kind::taken,         Kind::idle,    Kind::deny,
                                 Kind::revoke,  Kind::queue_position};
      const Kind kind = kinds.at(pick(kinds.size()));
      return end.say({.kind = kind, .granted_party = user(any_name()).str()});
    }
    for (unsigned left = pick(8); left > 0; --left) {
      end.put({.type = std::array<std::uint8_t, 4>{0, 0, 9, 15}.at(pick(4))});
      time.advance(20ms * pick(3));
    }
  }

  void leave(Slot& slot) {
    if (!slot.end) return;
    std::set<std::uint16_t> numbers;
    for (const auto& header : slot.end->headers) numbers.insert(header.sequence);
    CHECK(numbers.size() == slot.end->headers.size());
    hang_up(*std::exchange(slot, {}).end);
  }

  std::mt19937 random_;
  std::array<Slot, 3> slots_;
  std::vector<std::uint64_t> unanswered_;
};

}  // namespace

TEST_CASE("when anything happens in any order then every transmission and every timer ends") {
  for (unsigned seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Storm storm(seed % 2 == 0, seed);
    for (int step = 0; step < 400; ++step) storm.step();
    storm.calm();

    // The radios get one talker at a time, and speech only between its `talker` and its `idle`.
    bool keyed = false;
    std::istringstream told(storm.told());
    for (std::string item; std::getline(told >> std::ws, item, ',');) {
      if (item.starts_with("talker")) CHECK(!std::exchange(keyed, true));
      if (item.ends_with("frames")) CHECK(keyed);
      if (item == "idle") CHECK(std::exchange(keyed, false));
    }
    CHECK(!keyed);
  }
}

TEST_CASE("when a talker vanishes but its empty packets go on then the transmitter is released") {
  for (const bool local : {false, true}) {
    Site site(local);
    FarEnd& alice = site.connected("alice");
    alice.say({.kind = local ? Kind::request : Kind::taken});
    alice.talk(5);
    for (int second = 0; second < 6; ++second) {
      alice.put({.type = mcptt::AmrFrame::no_data});
      site.time.advance(1s);
    }
    CHECK(site.told().ends_with("idle"));
    CHECK(site.recorded("ended") == "silent");
  }
}

}  // namespace iwf::test
