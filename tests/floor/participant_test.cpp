#include "mcptt/floor_participant.hpp"
#include "tests/floor/support.hpp"

namespace mcptt::test {

namespace {

using State = FloorParticipant::State;

/// Outputs as words: messages in lower case, events capitalised.
struct Radio {
  std::string words(const FloorParticipant::Outputs& outputs) {
    static const std::array events{"", "Granted", "Lost", "Taken", "Idle"};
    std::string list;
    for (const auto& output : outputs) {
      const auto* message = std::get_if<FloorMessage>(&output);
      append(list, message ? brief(*message) : events.at(output.index()));
      if (message) last = *message;
      if (const auto* lost = std::get_if<FloorParticipant::Lost>(&output)) why = lost->why;
    }
    return list;
  }
  std::string ask(Priority priority = Priority::normal, const std::string& user = "radio") {
    return words(machine.request({user, 3, floor_indicator(priority, true)}, now));
  }
  std::string get(const FloorMessage& message) { return words(machine.receive(message, now)); }
  std::string get(Kind kind) { return get(floor_message(kind)); }
  std::string news(Kind kind, std::uint16_t sequence, const std::string& user = "") {
    FloorMessage message = floor_message(kind);
    message.sequence = sequence;
    message.granted_party = user;
    return get(message);
  }
  std::string next_timer() {
    now = machine.deadline().value_or(now + 1h);
    return words(machine.expire(now));
  }
  std::string all_timers() {
    std::string list;
    for (int i = 0; i < 50 && machine.deadline(); ++i) append(list, next_timer());
    return list;
  }
  void reach(State state) {
    if (state != State::no_permission) ask();
    if (state == State::queued) get(Kind::queue_position);
    if (state == State::has_permission) get(Kind::granted);
    if (state == State::pending_release) machine.release(now);
    REQUIRE(machine.state() == state);
  }
  /// The state's letter, then the words.
  std::string cell(const std::string& said) const {
    std::string text(1, "NPQHR"[static_cast<int>(machine.state())]);
    append(text, said);
    return text;
  }

  FloorParticipant machine{FloorTimers{}};
  FloorTime now;
  FloorMessage last;
  std::string why;
};

}  // namespace

TEST_CASE("when a participant meets each event in each state then it follows the table") {
  struct Row {
    std::string (*event)(Radio&);
    /// No permission, Pending request, Queued, Has permission, pending Release.
    std::array<std::string, 5> cells;
  };
  // The messages have no fields at all.
  // clang-format off
  const std::vector<Row> table{
    {[](Radio& r) { return r.ask(); },                     {"P request", "P request", "P request", "P request", "P request"}},
    {[](Radio& r) { return r.words(r.machine.release(r.now)); }, {"N", "R release", "R release", "R release", "R"}},
    {[](Radio& r) { return r.get(Kind::granted); },        {"N release", "H Granted", "H Granted", "H", "R release"}},
    {[](Radio& r) { return r.get(Kind::taken); },          {"N Taken", "P Taken", "Q Taken", "N Lost Taken", "N Taken"}},
    {[](Radio& r) { return r.get(Kind::idle); },           {"N", "P", "P request", "H request", "N"}},
    {[](Radio& r) { return r.get(Kind::deny); },           {"N", "N Lost", "N Lost", "H", "R"}},
    {[](Radio& r) { return r.get(Kind::revoke); },         {"N release", "P", "Q", "R release Lost", "R release"}},
    {[](Radio& r) { return r.get(Kind::queue_position); }, {"N", "Q", "Q", "H", "R"}},
    {[](Radio& r) { return r.get(Kind::ack); },            {"N", "P", "Q", "H", "R"}},
    {[](Radio& r) { return r.get(Kind::request); },        {"N", "P", "Q", "H", "R"}},
    {[](Radio& r) { return r.words(r.machine.expire(r.now)); }, {"N", "P", "Q", "H", "R"}},
    {[](Radio& r) { return r.all_timers(); },              {"N", "N request request release Lost", "N where where where release Lost", "H", "N release release"}},
  };
  // clang-format on
  for (std::size_t row = 0; row < table.size(); ++row) {
    for (std::size_t state = 0; state < 5; ++state) {
      INFO("row ", row, ", state ", state);
      Radio radio;
      radio.reach(static_cast<State>(state));
      CHECK(radio.cell(table[row].event(radio)) == table[row].cells.at(state));
    }
  }
}

TEST_CASE_FIXTURE(Radio,
                  "when a radio asks then the request names it, its priority and the call's") {
  ask(Priority::emergency);
  CHECK(last.user == "radio");
  CHECK(last.priority == 3);
  CHECK(last.indicator == 0x1400);
}

TEST_CASE_FIXTURE(Radio, "when the request was implicit then it is sent only if no answer comes") {
  CHECK(cell(words(machine.start_implicitly({"radio"}, false, now))) == "P");
  CHECK(all_timers() == "request request request release Lost");
  CHECK(why == "no answer from the floor server");
  CHECK(cell(words(machine.start_implicitly({"radio"}, true, now))) == "H Granted");
}

TEST_CASE_FIXTURE(Radio, "when an acknowledgement is wanted then even a repeat gets one") {
  FloorMessage taken = floor_message(Kind::taken);
  taken.wants_ack = true;
  CHECK(get(taken) == "ack Taken");
  CHECK(get(taken) == "ack");
  CHECK(last.acknowledged == Kind::taken);
  CHECK(last.source == 0);
}

TEST_CASE_FIXTURE(Radio,
                  "when a Taken or an Idle crosses the request then the grant still counts") {
  ask();
  CHECK(news(Kind::taken, 7, "alice") == "Taken");
  CHECK(get(Kind::granted) == "Idle Granted");
  CHECK(news(Kind::taken, 7, "alice").empty());
  CHECK(news(Kind::taken, 6, "bob").empty());
  CHECK(news(Kind::taken, 9, "radio").empty());
  CHECK(news(Kind::idle, 8) == "request");
  CHECK(cell(get(Kind::granted)) == "H");
  CHECK(cell(get(Kind::deny)) == "H");
}

TEST_CASE_FIXTURE(Radio,
                  "when the server had in fact taken the floor back then the radio loses it") {
  for (const Kind answer : {Kind::deny, Kind::queue_position}) {
    reach(State::has_permission);
    now += 5s;
    CHECK(get(Kind::idle) == "request");
    CHECK(get(answer).ends_with("Lost"));
  }
}

TEST_CASE_FIXTURE(Radio, "when Taken is the only answer then a call for help outwaits the grace") {
  ask();
  news(Kind::taken, 1, "alice");
  CHECK(all_timers() == "request release Lost");
  CHECK(why == "another user has the floor");
  for (const Priority priority : {Priority::imminent_peril, Priority::emergency}) {
    const FloorTime asked = now;
    ask(priority);
    news(Kind::taken, 1, "alice");
    CHECK(all_timers().ends_with("Lost"));
    CHECK(now - asked == 6s);
  }
}

TEST_CASE_FIXTURE(Radio, "when sequence numbers wrap or start afresh then talkers are still told") {
  CHECK(news(Kind::taken, 65535, "alice") == "Taken");
  CHECK(news(Kind::taken, 0, "bob") == "Taken");
  CHECK(news(Kind::idle, 65534).empty());
  now += 1s;
  CHECK(news(Kind::idle, 65000) == "Idle");
  CHECK(news(Kind::idle, 65001).empty());
}

TEST_CASE_FIXTURE(Radio, "when the server has forgotten our place then we ask again") {
  reach(State::queued);
  CHECK(next_timer() == "where");
  FloorMessage position = floor_message(Kind::queue_position);
  position.queue = FloorMessage::QueuePlace{FloorMessage::QueuePlace::not_queued, 0};
  CHECK(cell(get(position)) == "P request");
  CHECK(cell(get(position)) == "P");
}

TEST_CASE_FIXTURE(Radio, "when an answer names the previous radio then the next one waits on") {
  ask(Priority::normal, "first");
  machine.release(now);
  ask(Priority::normal, "second");
  FloorMessage deny = floor_message(Kind::deny, 5);
  deny.user = "first";
  CHECK(cell(get(deny)) == "P");
  deny.user = "second";
  deny.cause_text = "no\x1b[2J";
  CHECK(cell(get(deny)) == "N Lost");
  CHECK(why.starts_with("may only listen: no"));
  CHECK(why.find('\x1b') == std::string::npos);
}

}  // namespace mcptt::test
