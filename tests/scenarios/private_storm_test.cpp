// Seeded random events on one private line between two gateways, on a network that loses messages.
#include "tests/scenarios/seeded.hpp"

namespace iwf::test {
namespace {

/// Radio 1001 of `away` and radio 2001 of `home` know each other.
void introduce(Settings& settings, bool at_peer) {
  const Profile profile{{Right::alert, Right::cancel_alert, Right::emergency_private,
                         Right::cancel_emergency_private}};
  const bool away = settings.domain == "lmr.example";
  settings.private_calls_at_peer = at_peer;
  settings.groups.clear();
  settings.adapters.front().profile = profile;
  settings.users = {
      {away ? user("2001") : radio_id(1001), {}, profile, "", RadioId{away ? 2001U : 1001U}}};
}

class LineStorm : public SeededPair {
 public:
  explicit LineStorm(unsigned seed)
      : SeededPair(Listing::speaks_for, seed,
                   [=](Settings& all) { introduce(all, seed % 2 == 0); }) {
    for (Site* const site : {&away, &home}) site->gateway->on_radio(radio::LinkState{{}, true});
  }

  /// Returns what went wrong.
  std::string run() {
    unsigned loss = pick({0U, 0U, 20U, 50U});
    const auto delay = pick({5U, 300U});
    wire.fate = [&](const Datagram&) {
      return chance(loss) ? Wire::Delays{} : Wire::Delays{1ms * (1 + random_() % delay)};
    };
    for (auto steps = pick({3, 6, 12, 24}); steps > 0; --steps) {
      press(pick({&away, &home}), random_request());
      wire.advance(pick<Duration>({0ms, 7ms, 100ms, 600ms, 2100ms, 6s, 35s}));
    }
    loss = 0;
    // An emergency rings until somebody picks up.
    for (int round = 0; round < 12; ++round) {
      wire.advance(17s);
      for (Site* const site : {&away, &home}) press(site, {.action = Action::answer});
    }
    wire.advance(40s);
    check_results(away, home);
    check_results(home, away);
    check_clean_end();
    wire.fate = [](const Datagram&) { return Wire::Delays{}; };
    return faults_;
  }

 private:
  void press(Site* site, const radio::Request& request) {
    site == &away ? site->dial(1001, 2001, request) : site->dial(2001, 1001, request);
  }

  radio::Request random_request() {
    radio::Request request{
        .action = pick({Action::ptt, Action::ptt, Action::ptt, Action::alert, Action::cancel_alert,
                        Action::cancel_emergency, Action::answer, Action::hang_up})};
    if (request.action == Action::ptt) request.priority = pick({normal, emergency});
    if (request.priority == emergency || request.action == Action::cancel_emergency) {
      request.alert = pick({true, false});
    }
    request.answer_mode = pick({AnswerMode::automatic, AnswerMode::automatic, AnswerMode::manual});
    return request;
  }

  bool cancelled_since(const Asked& raise, const Site& site, bool alert) const {
    return std::any_of(site.asked.begin(), site.asked.end(), [&](const Asked& other) {
      const Action action = other.request.action;
      const bool ends = alert ? action == Action::cancel_alert ||
                                    (action == Action::cancel_emergency && other.request.alert)
                              : action == Action::cancel_emergency;
      return ends && other.answered >= raise.at;
    });
  }

  /// Each request has one result, and a call for help that was accepted stands at both ends.
  void check_results(const Site& site, const Site& other) {
    for (const Asked& asked : site.asked) {
      const auto which = fmt::format("request {} of {}", asked.request.ticket, asked.id.user());
      expect(asked.results.size() == 1,
             fmt::format("{} has {} results", which, asked.results.size()));
      const bool alerts = asked.request.action == Action::alert;
      if (alerts && !cancelled_since(asked, site, true)) {
        expect(asked.accepted() && other.heard(private_line).alerts.contains(asked.id),
               which + ": the alert is lost");
      }
      if (asked.request.priority != emergency || !asked.accepted()) continue;
      if (cancelled_since(asked, site, false) || cancelled_since(asked, other, false)) continue;
      expect(site.state(private_line).priority == emergency &&
                 other.heard(private_line).priority == emergency,
             which + ": the emergency is lost");
    }
  }

  void check_clean_end() {
    for (const Action action : {Action::cancel_emergency, Action::cancel_alert, Action::hang_up}) {
      for (Site* const site : {&away, &home}) {
        press(site, {.action = action});
        wire.advance(40s);
      }
    }
    for (Site* const site : {&away, &home}) {
      expect(site->gateway->calls().empty(), "a line is left: " + site->state(private_line).str());
      expect(site->heard(private_line).str() == "normal",
             "a radio still knows " + site->heard(private_line).str());
      expect(site->gateway->quiet() && site->ports.in_use == 0, "a dialog is left");
    }
  }
};

}  // namespace

TEST_CASE("when two radios do anything on a private line then no call for help is lost") {
  run_seeds(20, [](unsigned seed) { return LineStorm(seed); });
}

}  // namespace iwf::test
