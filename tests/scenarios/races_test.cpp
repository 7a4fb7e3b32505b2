// Races between the two gateways, one by one.
#include "tests/scenarios/pair.hpp"

namespace iwf::test {
namespace {

using Delays = Wire::Delays;

struct Race : Pair {
  using Pair::Pair;

  /// Datagrams that have all these parts get these delays. The others take 5 ms.
  void disturb(const Site& to, std::vector<std::string> parts, Delays delays) {
    wire.fate = [&to, parts = std::move(parts), delays = std::move(delays)](const Datagram& one) {
      const auto has = [&](const std::string& part) { return one.has(part); };
      const bool hit = one.to == to.port && std::all_of(parts.begin(), parts.end(), has);
      return hit ? delays : Delays{5ms};
    };
  }
  void heal() { disturb(away, {}, {5ms}); }
  void ask(unsigned radio, const radio::Request& request, Duration then = 1s) {
    (radio < 2000 ? away : home).ask(ops, radio, request);
    wire.advance(then);
  }
  void check_both_have(const std::string& state) {
    heal();
    wire.advance(2min);
    INFO(story);
    CHECK(home.state(ops).str() == state);
    CHECK(away.state(ops).str() == state);
  }
};

}  // namespace

TEST_CASE("when a PRACK comes after its call has gone then it is answered and harms nothing") {
  Race race;
  race.disturb(race.away, {"INVITE sip:"}, {});
  race.ask(2001, {.priority = emergency});
  // This joins at normal priority, so it is corrected by a reliable 183.
  race.disturb(race.home, {"PRACK sip:"}, {4s});
  race.ask(1001, {}, 100ms);
  race.away.gateway->shut_down();
  race.wire.advance(1min);
  CHECK(race.story.find("home < PRACK") != std::string::npos);
  CHECK(race.home.state(ops).str() == "emergency");
}

TEST_CASE("when the answer to an alert cancel is lost then the sender still learns of the end") {
  Race race;
  race.ask(1001, {.action = Action::alert}, 1min);
  race.disturb(race.away, {"SIP/2.0 200"}, {});
  race.ask(1001, {.action = Action::cancel_alert}, 33s);
  CHECK(!race.away.asked.back().accepted());
  race.check_both_have("normal");
}

TEST_CASE("when the answer to a cancel in the call is lost then the sender still learns of it") {
  for (const Listing listing : {Listing::speaks_for, Listing::one_by_one}) {
    Race race(listing);
    race.ask(0, {.priority = peril}, 1min);
    race.disturb(race.away, {"SIP/2.0 200"}, {});
    race.ask(0, {.action = Action::cancel_imminent_peril}, 40s);
    race.check_both_have("normal");
  }
}

TEST_CASE("when an INVITE that was given up arrives after newer news then it is corrected") {
  Race race;
  race.disturb(race.away, {"INVITE sip:"}, {4s});
  race.ask(2001, {.priority = emergency}, 100ms);
  race.ask(2001, {.action = Action::cancel_emergency}, 100ms);
  race.ask(1001, {.priority = peril}, 5s);
  race.check_both_have("imminent_peril");
}

TEST_CASE("when the answer to a cancel comes after a new emergency then that emergency stands") {
  Race race;
  race.ask(1001, {.priority = emergency}, 1min);
  race.disturb(race.away, {"SIP/2.0 200"}, {4s});
  race.ask(1001, {.action = Action::cancel_emergency}, 100ms);
  race.ask(2001, {.priority = emergency}, 10s);
  CHECK(race.away.state(ops).str() == "emergency");
  race.check_both_have("emergency");
}

TEST_CASE("when an alert is echoed but unanswered and its cancel is lost then both still show it") {
  Race race(Listing::one_by_one);
  race.disturb(race.away, {"SIP/2.0 200"}, {});
  race.ask(1001, {.action = Action::alert});
  race.ask(1001, {.action = Action::cancel_alert});
  race.disturb(race.home, {}, {});
  race.wire.advance(70s);
  race.check_both_have("normal +1001");
}

}  // namespace iwf::test
