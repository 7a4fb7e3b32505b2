// Seeded random radio events against a peer that keeps state, over a slow and lossy path.
#include <random>
#include <set>

#include "tests/support/rig.hpp"

namespace iwf::test {
namespace {

class Agreement : public Rig {
 public:
  explicit Agreement(unsigned seed) : random_(seed) {}

  void step() {
    const auto kind = random_() % 8;
    if (kind < 3) return from_radio();
    if (kind < 6 && !silent()) return serve(random_() % stack.sent.size(), random_() % 5);
    time.advance(kind == 7 ? 2100ms : 600ms);
  }

  /// What a radio was last told stands, and has not been asked to end since, stands at the peer.
  void check() {
    for (int round = 0; round < 50; ++round) {
      while (!silent()) serve(0, 4);
      time.advance(2s);
    }
    for (const auto& outcome : take<radio::Outcome>()) {
      if (!outcome.accepted) continue;
      const auto& asked = asked_.at(outcome.ticket);
      const auto later = [&](auto undoes) {
        return std::any_of(asked_.begin() + static_cast<std::ptrdiff_t>(outcome.ticket),
                           asked_.end(), undoes);
      };
      const auto ends_emergency = [](const radio::Request& one) {
        return one.action == Action::cancel_emergency;
      };
      const auto ends_alert = [&](const radio::Request& one) {
        return one.radio == asked.radio &&
               (one.action == Action::cancel_alert || (ends_emergency(one) && one.alert));
      };
      CAPTURE(outcome.ticket);
      const bool call = asked.action == Action::ptt && asked.priority == emergency;
      if (call && !later(ends_emergency)) CHECK(emergency_);
      if ((asked.action == Action::alert || (call && asked.alert)) && !later(ends_alert)) {
        CHECK(alerts_.contains(radio_id(number(asked.radio))));
      }
    }
  }

 private:
  void from_radio() {
    constexpr std::array actions{Action::ptt, Action::ptt, Action::alert, Action::cancel_alert,
                                 Action::cancel_emergency};
    const radio::Request request{.radio = RadioId{random_() % 2 == 0 ? 1001U : 1002U},
                                 .action = actions.at(random_() % actions.size()),
                                 .priority = random_() % 3 == 0 ? normal : emergency,
                                 .alert = random_() % 2 == 0,
                                 .ticket = asked_.size()};
    asked_.push_back(request);
    ask(number(request.radio), request);
  }

  /// With luck 0 the request is lost, and with luck 1 its answer.
  void serve(std::size_t index, std::size_t luck) {
    const auto place = stack.sent.begin() + static_cast<std::ptrdiff_t>(index);
    const auto request = *place;
    stack.sent.erase(place);
    // A BYE is never late here. What arrives on a dialog that we gave up, we cannot follow.
    for (const auto& other : stack.sent) {
      if (other->method == Method::bye) ended_.insert(other->dialog);
    }
    if (request->method == Method::bye) {
      ended_.insert(request->dialog);
      return accept(request);
    }
    if (luck == 0) return request->reply(time_out());
    if (ended_.contains(request->dialog)) return request->reply({.status = 481});

    const Info info = request->info();
    emergency_ = info.emergency.value_or(emergency_);
    if (info.alert == true) alerts_.insert(info.calling_user.value());
    if (info.alert == false && info.emergency != true) alerts_.erase(info.calling_user.value());
    if (request->method == Method::message && random_() % 2 == 0) {
      notify({.calling_user = info.calling_user, .emergency = info.emergency, .alert = info.alert});
    }
    if (luck == 1) return request->reply(time_out());
    accept(request);
  }

  std::mt19937 random_;
  std::vector<radio::Request> asked_;
  std::set<DialogPtr> ended_;
  bool emergency_ = false;
  std::set<McpttId> alerts_;
};

}  // namespace

TEST_CASE("when requests are lost or reordered then what was acknowledged stands at the peer") {
  for (unsigned seed = 1; seed <= 600; ++seed) {
    CAPTURE(seed);
    Agreement run(seed);
    for (unsigned step = 0; step < 8 + seed % 40; ++step) run.step();
    run.check();
  }
}

}  // namespace iwf::test
