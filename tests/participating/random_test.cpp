// Seeded random radio events, responses, peer requests and time-outs.
#include <random>

#include "tests/support/rig.hpp"

namespace iwf::test {
namespace {

class Storm : public Rig {
 public:
  explicit Storm(unsigned seed) : random_(seed) {}

  void step() {
    talkgroup = pick({fire, fire, fire, ops});
    switch (pick({0, 0, 0, 1, 1, 1, 2, 3})) {
      case 0: return from_radio();
      case 1: return answer_one();
      case 2: return from_peer();
      default: return time.advance(pick<Duration>({10ms, 600ms, 2100ms, 5s, 40s, 20min}));
    }
  }

  /// The peer comes to its senses and accepts everything.
  void calm_down() {
    for (int round = 0; round < 100; ++round) {
      for (const auto& given : std::exchange(unacknowledged_, {})) given->ack();
      while (!silent()) accept(take_request(0));
      time.advance(2s);
    }
  }

  void check() {
    std::map<std::uint64_t, int> answers;
    Priority last = normal;
    for (const auto& [channel, indication] : told) {
      if (const auto* outcome = std::get_if<radio::Outcome>(&indication)) {
        ++answers[outcome->ticket];
        const auto& asked = asked_.at(outcome->ticket);
        if (outcome->accepted && asked.action == Action::alert) {
          CHECK_MESSAGE(alert_granted_.contains(radio_of(asked)), "falsely acknowledged");
        }
      }
      const auto* change = std::get_if<radio::PriorityChange>(&indication);
      if (change && channel.talkgroup == Talkgroup{fire}) last = change->priority;
    }
    CHECK(answers.size() == asked_.size());
    for (const auto& [ticket, count] : answers) CHECK(count == 1);

    const auto settled = [](std::string_view state) {
      return !state.ends_with("pending") && !state.ends_with("requested");
    };
    for (const auto& row : gateway.groups()) {
      CHECK((settled(row.emergency) && settled(row.imminent_peril) && row.undelivered == 0));
    }
    for (const auto& row : gateway.radios()) {
      CHECK(
          (settled(row.alert) && settled(row.emergency_call) && settled(row.imminent_peril_call)));
    }
    talkgroup = fire;
    const auto standing = group().emergency == "in-progress"        ? emergency
                          : group().imminent_peril == "in-progress" ? peril
                                                                    : normal;
    CHECK(last == standing);

    gateway.shut_down();
    time.advance(1min);
    CHECK((gateway.quiet() && ports.in_use == 0));
  }

 private:
  template <typename Value>
  Value pick(std::initializer_list<Value> values) {
    return values.begin()[random_() % values.size()];
  }
  std::optional<bool> maybe() { return pick<std::optional<bool>>({{}, {}, true, false}); }
  Info indications() { return {.emergency = maybe(), .alert = maybe(), .imminent_peril = maybe()}; }
  static McpttId radio_of(const radio::Request& request) {
    return number(request.radio) < 1000 ? gateway_id() : radio_id(number(request.radio));
  }

  void from_radio() {
    const radio::Request request{
        .radio = RadioId{pick({1001U, 1001U, 1002U, 1003U, 0U, 7U})},
        .action = pick({Action::ptt, Action::ptt, Action::ptt, Action::alert, Action::cancel_alert,
                        Action::cancel_emergency, Action::cancel_imminent_peril}),
        .priority = pick({normal, peril, emergency}),
        .alert = pick({false, true}),
        .position = pick<std::optional<Position>>({{}, somewhere(1), somewhere(2)}),
        .ticket = asked_.size()};
    asked_.push_back(request);
    ask(number(request.radio), request);
  }

  SentPtr take_request(std::size_t index) {
    const auto place = stack.sent.begin() + static_cast<std::ptrdiff_t>(index);
    auto request = *place;
    stack.sent.erase(place);
    if (request->dialog) dialogs_.push_back(request->dialog);
    // Alerts are acknowledged only to those whose alert the peer has at least answered.
    if (request->info().alert) alert_granted_.insert(request->info().calling_user.value());
    return request;
  }

  void answer_one() {
    if (silent()) return;
    const auto request = take_request(random_() % stack.sent.size());
    const int status = pick({200, 200, 200, 200, 200, 403, 403, 408, 480, 481, 491, 500, 603, 0});
    Response response = status == 0 ? time_out() : Response{status};
    if (status != 0 && pick({true, false, false})) response.body.info = indications();
    if (status == 200) return accept(request, response);
    request->reply(response);
  }

  void from_peer() {
    const Info info = from_home(indications());
    const int kind = pick({0, 1, 2, 2, 3, 4});
    if (kind == 0 || dialogs_.empty()) {
      notify(info);
    } else if (kind == 1) {
      if (auto dialog = invite_from_home(info)->dialog) dialogs_.push_back(dialog);
    } else {
      const auto dialog =
          dialogs_[dialogs_.size() - 1 - random_() % std::min(dialogs_.size(), 3UL)];
      const auto method = kind == 2 ? Method::invite : kind == 3 ? Method::bye : Method::info;
      const auto given = stack.give({method, {}, {peer_sdp(), info}}, dialog);
      if (method != Method::invite || given->status() != 200) return;
      if (pick({true, true, false})) return given->ack();
      unacknowledged_.push_back(given);
    }
  }

  std::mt19937 random_;
  std::vector<radio::Request> asked_;
  std::vector<DialogPtr> dialogs_;
  std::vector<GivenPtr> unacknowledged_;
  std::set<McpttId> alert_granted_;
};

}  // namespace

TEST_CASE("when events come at random then nothing stays pending and each has one result") {
  for (unsigned seed = 1; seed <= 300; ++seed) {
    CAPTURE(seed);
    Storm storm(seed);
    for (unsigned step = 0; step < 20 + seed % 150; ++step) storm.step();
    storm.calm_down();
    storm.check();
  }
}

}  // namespace iwf::test
