// Access time and added delay, as the bridges measure them.
#include <fmt/format.h>

#include "tests/bridge/site.hpp"

namespace iwf::test {
namespace {

using bridge::Measure;

/// The buckets that are not empty by their upper ends in ms, and the sum: "3 to 40, sum 120".
std::string measured(const bridge::Counters& counters, Measure measure) {
  const Spread spread = counters.spreads().at(static_cast<std::size_t>(measure));
  std::string text;
  for (std::size_t at = 0; at < spread.counts.size(); ++at) {
    if (spread.counts[at] == 0) continue;
    text += at < spread.bounds.size()
                ? fmt::format("{} to {}, ", spread.counts[at], spread.bounds[at] / 1ms)
                : fmt::format("{} above, ", spread.counts[at]);
  }
  return fmt::format("{}sum {}", text, spread.sum / 1ms);
}

mcptt::AmrFrame marked_frame(std::uint8_t mark) {
  return {.type = 0, .bits = {mark}};
}

}  // namespace

TEST_CASE("when times are added then each falls in the first bucket that reaches it") {
  bridge::Counters counters;
  for (const Duration time : {0ms, 300ms, 301ms, 60'000ms}) {
    counters.add(Measure::access_to_radio, time);
  }
  CHECK(measured(counters, Measure::access_to_radio) ==
        "1 to 5, 1 to 300, 1 to 500, 1 above, sum 60601");
  std::string names;
  for (const Spread& spread : counters.spreads()) {
    names += fmt::format("{} {}; ", spread.name, spread.direction);
    CHECK(spread.counts.size() == spread.bounds.size() + 1);
    CHECK(std::is_sorted(spread.bounds.begin(), spread.bounds.end()));
  }
  CHECK(names ==
        "access_time to_mcptt; access_time to_radio; added_delay to_mcptt; added_delay to_radio; ");
}

TEST_CASE("when a radio waits for its go-ahead then the wait is access time and adds no delay") {
  for (const bool local : {false, true}) {
    Site site(local);
    FarEnd& peer = site.connected("alice");
    const auto serial = site.key(1001);
    site.time.advance(250ms);
    site.admit(serial);
    if (!local) peer.say({.kind = Kind::granted});
    site.talk(1001, 10);
    CHECK(measured(site.counters, Measure::access_to_mcptt) == "1 to 300, sum 250");
    CHECK(measured(site.counters, Measure::delay_to_mcptt) == "10 to 1, sum 0");
    CHECK(measured(site.counters, Measure::delay_to_radio) == "sum 0");
  }
}

TEST_CASE("when a radio talks ahead of the floor then its later frames are timed as late") {
  Site site(false);
  FarEnd& peer = site.connected("radio");
  site.admit(site.key(1001));
  site.talk(1001, 20);
  peer.say({.kind = Kind::granted});
  site.talk(1001, 10);
  site.time.advance(1s);
  REQUIRE(peer.frames.size() == 30);
  CHECK(measured(site.counters, Measure::access_to_mcptt) == "1 to 500, sum 400");
  // Two frames of the backlog go out ahead of their pace.
  CHECK(measured(site.counters, Measure::delay_to_mcptt) == "10 to 500, sum 3600");
}

TEST_CASE("when the floor never comes then nothing is timed") {
  Site site(false);
  FarEnd& peer = site.connected("radio");
  site.admit(site.key(1001));
  site.talk(1001, 5);
  peer.say({.kind = Kind::deny, .cause = 1});
  CHECK(measured(site.counters, Measure::access_to_mcptt) == "sum 0");
  CHECK(measured(site.counters, Measure::delay_to_mcptt) == "sum 0");
}

TEST_CASE("when a call for help gets the floor twice then it has one access time") {
  Site site(true);
  FarEnd& first = site.connected("alice");
  site.admit(site.key(1001, emergency), emergency);
  site.talk(1001, 5);
  site.hang_up(first);
  site.talk(1001, 5);
  site.connected("alice");
  CHECK(site.told() == "+1001, -1001, +1001");
  CHECK(measured(site.counters, Measure::access_to_mcptt) == "1 to 5, sum 0");
}

TEST_CASE("when an MCPTT user talks then each frame is timed from its packet to the adapter") {
  Site site(false);
  FarEnd& peer = site.connected("radio");
  peer.say({.kind = Kind::taken, .granted_party = user("alice").str()});
  std::string expected;
  SUBCASE("evenly") {
    peer.talk(10);
    expected = "10 to 40, sum 400";
  }
  SUBCASE("three frames to a packet") {
    peer.talk(2, 3);
    expected = "2 to 40, 2 to 60, 2 to 100, sum 360";
  }
  SUBCASE("with two packets swapped") {
    for (const int ahead : {0, 1, -1, 0}) {
      peer.put(marked_frame(1), ahead);
      site.time.advance(20ms);
    }
    expected = "1 to 20, 2 to 40, 1 to 60, sum 160";
  }
  SUBCASE("with one packet twice") {
    for (const int ahead : {0, -1, -1, -1}) {
      peer.put(marked_frame(1), ahead);
      site.time.advance(10ms);
    }
    expected = "2 to 40, 1 to 50, sum 130";
  }
  SUBCASE("with one packet lost, whose stand-in is not timed") {
    for (const int ahead : {0, 1, 1}) {
      peer.put(marked_frame(1), ahead);
      site.time.advance(ahead == 0 ? 40ms : 20ms);
    }
    expected = "3 to 40, sum 120";
  }
  site.time.advance(1s);
  CHECK(measured(site.counters, Measure::delay_to_radio) == expected);
  CHECK(measured(site.counters, Measure::access_to_radio) == "1 to 5, sum 0");
}

TEST_CASE("when the radio channel is slow to open then that is access time, and delays the rest") {
  Site site(false);
  site.signals_open = true;
  FarEnd& peer = site.connected("radio");
  peer.say({.kind = Kind::taken, .granted_party = user("alice").str()});
  peer.talk(30);
  site.bridge.on_radio(radio::ChannelOpen{.ticket = site.last_ticket});
  peer.talk(10);
  site.time.advance(1s);
  CHECK(measured(site.counters, Measure::access_to_radio) == "1 to 750, sum 600");
  CHECK(measured(site.counters, Measure::delay_to_radio) == "10 to 1000, sum 5600");
}

}  // namespace iwf::test
