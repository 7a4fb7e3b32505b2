// Seeded random events from both radio systems, on a network that loses, repeats and reorders.
#include <fmt/core.h>

#include "tests/scenarios/seeded.hpp"

namespace iwf::test {
namespace {

/// What a request calls for: a priority, or its radio's alert.
struct Help {
  Priority priority = normal;
  std::optional<McpttId> alert;

  bool shows_in(const Picture& picture) const {
    return alert ? picture.alerts.contains(*alert) : picture.priority >= priority;
  }
  bool ended_by(const Asked& other) const {
    const Action action = other.request.action;
    const bool ends_emergency = action == Action::cancel_emergency;
    if (!alert)
      return ends_emergency || (priority == peril && action == Action::cancel_imminent_peril);
    return other.id == *alert &&
           (action == Action::cancel_alert || (ends_emergency && other.request.alert));
  }
};

std::vector<Help> help_in(const Asked& asked) {
  const radio::Request& request = asked.request;
  std::vector<Help> help;
  const bool key_up = request.action == Action::ptt;
  if (key_up && request.priority != normal) help.push_back({request.priority});
  if (request.action == Action::alert || (key_up && request.alert))
    help.push_back({normal, asked.id});
  return help;
}

/// Whether the site's radios knew of it at some moment of the span.
bool was_heard(const Site& site, unsigned talkgroup, const Help& help, Time from, Time to) {
  const auto& history = site.history.at(talkgroup);
  for (std::size_t at = 0; at < history.size() && history[at].first <= to; ++at) {
    const bool lasted = at + 1 == history.size() || history[at + 1].first >= from;
    if (lasted && help.shows_in(history[at].second)) return true;
  }
  return false;
}

class Storm : public SeededPair {
 public:
  Storm(Listing listing, unsigned seed) : SeededPair(listing, seed) {}

  /// Returns what went wrong.
  std::string run() {
    wire.fate = [this](const Datagram& datagram) { return fate_of(datagram); };
    const unsigned usual = pick({fire, ops});
    for (auto steps = pick({4, 8, 16, 32}); steps > 0; --steps) {
      if (steps % 4 == 0) change_weather();
      from_radio(chance(90) ? usual : pick({fire, ops}));
      wire.advance(pick<Duration>({0ms, 7ms, 100ms, 600ms, 600ms, 2100ms, 2100ms, 6s, 35s}));
    }
    wire.advance(pick<Duration>({0s, 5s, 40s}));
    weather_ = {};
    home.note("the network heals");
    wire.advance(5min);

    check_agreement();
    for (Site* const site : {&away, &home}) {
      check_nothing_pending(*site);
      for (const Asked& asked : site->asked) check_result(*site, asked);
    }
    check_no_leak(pick({true, false}));
    return faults_;
  }

 private:
  /// In percent. A datagram lives for less than T4 (RFC 3261 17.1.2.2).
  struct Weather {
    unsigned loss_to_away = 0;
    unsigned loss_to_home = 0;
    unsigned repeats = 0;
    Duration longest_delay = 5ms;
  };

  void change_weather() {
    const auto loss = [this] { return pick({0U, 10U, 30U, 30U, 60U, 100U}); };
    weather_ = {loss(), loss(), pick({0U, 20U}), pick<Duration>({5ms, 300ms, 1500ms, 4s})};
    home.note(fmt::format("loss: {} % to away, {} % to home", weather_.loss_to_away,
                          weather_.loss_to_home));
  }

  Wire::Delays fate_of(const Datagram& datagram) {
    if (chance(datagram.to == away.port ? weather_.loss_to_away : weather_.loss_to_home)) return {};
    const auto delay = [this] { return 1ms * (1 + random_() % (weather_.longest_delay / 1ms)); };
    return chance(weather_.repeats) ? Wire::Delays{delay(), delay()} : Wire::Delays{delay()};
  }

  void from_radio(unsigned talkgroup) {
    radio::Request request{
        .action = pick({Action::ptt, Action::ptt, Action::ptt, Action::alert, Action::cancel_alert,
                        Action::cancel_emergency, Action::cancel_imminent_peril})};
    if (request.action == Action::ptt) request.priority = pick({normal, peril, emergency});
    if (request.priority == emergency || request.action == Action::cancel_emergency) {
      request.alert = chance(50);
    }
    if (request.action == Action::alert && chance(50)) request.position = somewhere(pick({1, 2}));
    const unsigned radio = pick({1001U, 1001U, 1001U, 1002U, 1003U, 2001U, 2001U, 2002U});
    (radio < 2000 ? away : home).ask(talkgroup, radio, request);
  }

  void check_agreement() {
    for (const unsigned talkgroup : {fire, ops}) {
      const Picture here = away.state(talkgroup);
      const Picture there = home.state(talkgroup);
      expect(here.str() == there.str(),
             fmt::format("on {} away has {}, home has {}", talkgroup, here.str(), there.str()));
      for (const Site* const site : {&away, &home}) {
        const auto foreign = [&](Picture picture) {
          std::erase_if(picture.alerts, [&](const McpttId& owner) {
            return (owner.domain() == gateway_id().domain()) == (site == &away);
          });
          return picture.str();
        };
        expect(foreign(site->heard(talkgroup)) == foreign(site->state(talkgroup)),
               "the radios were not told the state");
      }
    }
  }

  void check_nothing_pending(const Site& site) {
    const auto settled = [](std::string_view state) {
      return !state.ends_with("pending") && !state.ends_with("requested");
    };
    for (const auto& row : site.gateway->groups()) {
      expect(settled(row.emergency) && settled(row.imminent_peril) && row.undelivered == 0,
             "a group is pending");
      expect(row.emergency != "in-progress" || row.imminent_peril != "in-progress",
             "a peril lasts in an emergency");
    }
    for (const auto& row : site.gateway->radios()) {
      expect(settled(row.alert) && settled(row.emergency_call) && settled(row.imminent_peril_call),
             "a radio is pending");
    }
  }

  /// Whether a cancel came after the request, or was still on its way from the other site.
  bool cancelled(const Site& site, const Asked& asked, const Help& help) const {
    for (const Site* const other : {&away, &home}) {
      for (const Asked& cancel : other->asked) {
        if (cancel.request.channel != asked.request.channel || !help.ended_by(cancel)) continue;
        if (other == &site ? &cancel > &asked : cancel.at >= asked.at) return true;
        const Time last_copy = cancel.answered + (cancel.accepted() ? 0s : 37s);
        if (other == &away && &site == &home && last_copy >= asked.at) return true;
      }
    }
    return false;
  }

  void check_result(const Site& site, const Asked& asked) {
    const std::chrono::duration<double> when = asked.at - site.history.at(fire).front().first;
    const auto which = fmt::format(" ({} at {:.3f})", asked.id.user(), when.count());
    expect(asked.results.size() == 1, "not exactly one result" + which);
    if (!asked.accepted()) return;
    const unsigned talkgroup = number(asked.request.channel.talkgroup);
    const bool at_home = &site == &home;
    for (const Help& help : help_in(asked)) {
      const bool ended = cancelled(site, asked, help);
      if (at_home) {
        expect(ended || was_heard(away, talkgroup, help, asked.at, wire.now()),
               "never heard" + which);
      } else if (!was_heard(home, talkgroup, help, asked.at, asked.answered)) {
        // A repeat is answered on the spot, though the news of a cancel may be on its way.
        // And the radio may have withdrawn the alert that was to go with its emergency.
        const bool withdrawn = ended && help.alert && asked.request.action == Action::ptt;
        expect(withdrawn || was_heard(home, talkgroup, help, Time{}, asked.at),
               "falsely acknowledged" + which);
        continue;
      }
      // A known limit: a peril that was accepted during an emergency ends with that emergency.
      const bool absorbed = !at_home && help.priority == peril &&
                            was_heard(away, talkgroup, {emergency}, asked.answered, asked.answered);
      expect(ended || absorbed || help.shows_in(home.state(talkgroup)), "silently cleared" + which);
    }
  }

  /// When one gateway stops, the other must be left with nothing too.
  void check_no_leak(bool home_stops) {
    // Long enough for the session timer to end a dialog whose BYE was lost.
    wire.advance(1h);
    (home_stops ? home : away).gateway->shut_down();
    wire.advance(1min);
    for (const Site* const site : {&away, &home}) {
      expect(site->gateway->quiet() && site->ports.in_use == 0, "a dialog or port is left");
    }
  }

  Weather weather_;
};

void run_storms(Listing listing) {
  run_seeds(12, [&](unsigned seed) { return Storm(listing, seed); });
}

}  // namespace

TEST_CASE("when one member speaks for the radios on a bad network then both gateways agree") {
  run_storms(Listing::speaks_for);
}

TEST_CASE("when each radio is a member on a bad network then both gateways agree") {
  run_storms(Listing::one_by_one);
}

TEST_CASE("when a seed is run twice then the radios hear the same at the same moments") {
  const auto run = [] {
    Storm storm(Listing::one_by_one, 5);
    storm.run();
    std::string heard;
    for (const Asked& asked : storm.away.asked) {
      heard += fmt::format("{} {}\n", asked.accepted(), asked.answered.time_since_epoch().count());
    }
    return heard;
  };
  const std::string first = run();
  CHECK(!first.empty());
  CHECK(first == run());
}

}  // namespace iwf::test
