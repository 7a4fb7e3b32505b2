#include <map>

#include "mcptt/floor_server.hpp"
#include "tests/floor/support.hpp"

namespace mcptt::test {

namespace {

using Party = FloorServer::Party;
constexpr Priority peril = Priority::imminent_peril;
constexpr Priority emergency = Priority::emergency;

/// Parties 1 and 2 cannot queue, and 3 can. Outputs are words: "2:taken" is a message to party 2,
/// "+1" a transmission's beginning and "-1(why)" its end.
struct Call {
  Call() {
    for (const Party party : {1U, 2U, 3U}) join(party, {.queueing = party == 3});
  }
  std::string words(const FloorServer::Outputs& outputs) {
    std::string list;
    for (const auto& output : outputs) {
      if (const auto* send = std::get_if<FloorServer::Send>(&output)) {
        append(list, std::to_string(send->to) + ':' + brief(send->message));
        last[send->to] = send->message;
      } else if (const auto* began = std::get_if<FloorServer::Began>(&output)) {
        append(list, '+' + std::to_string(began->party));
        latest = *began;
      } else {
        const auto& ended = std::get<FloorServer::Ended>(output);
        append(list, '-' + std::to_string(ended.party) + '(' + ended.why + ')');
      }
    }
    return list;
  }
  static std::string user(Party party) { return "user" + std::to_string(party); }
  std::string join(Party party, const FloorServer::Terms& terms, bool implicit = false) {
    std::optional<FloorServer::Claim> claim;
    if (implicit) claim = FloorServer::Claim{user(party)};
    return words(server.join(party, terms, claim, now));
  }
  std::string get(Party party, const FloorMessage& message, const FloorServer::Claim& claim = {}) {
    return words(server.receive(party, message, claim, now));
  }
  std::string ask(Party party, Priority rank = Priority::normal, std::uint8_t priority = 0) {
    FloorMessage request;
    request.priority = priority;
    return get(party, request, {user(party), rank});
  }
  std::string release(Party party) { return get(party, floor_message(Kind::release)); }
  std::string where(Party party) { return get(party, floor_message(Kind::queue_position_request)); }
  std::string speak(Party party) { return words(server.heard(party, now)); }
  std::string leave(Party party) { return words(server.leave(party, now)); }
  std::string pass(std::chrono::seconds time, std::optional<Party> talker = {}) {
    std::string list;
    for (const FloorTime end = now + time; now < end;) {
      if (talker) append(list, speak(*talker));
      now += 500ms;
      if (server.deadline() && *server.deadline() <= now) append(list, words(server.expire(now)));
    }
    return list;
  }

  FloorServer server{FloorTimers{}, 77};
  FloorTime now;
  std::map<Party, FloorMessage> last;
  FloorServer::Began latest;
};

}  // namespace

TEST_CASE("when the server meets each event in each state then it follows the table") {
  struct Row {
    std::string (*event)(Call&);
    /// Idle; 1 holds; 1 holds and 3 waits; 1 is being revoked for 3, which is in peril.
    std::array<std::string, 4> cells;
  };
  const std::string idle = " 1:idle 2:idle 3:idle";
  const std::string to_1 = "+1 1:granted 2:taken 3:taken";
  const std::string to_2 = "+2 2:granted 1:taken 3:taken";
  const std::string to_3 = "+3 3:granted 1:taken 2:taken";
  // clang-format off
  const std::vector<Row> table{
    {[](Call& c) { return c.ask(1); },            {to_1, "1:granted", "1:granted", "-1(pre-empted) " + to_3 + " 1:deny1"}},
    {[](Call& c) { return c.ask(2); },            {to_2, "2:deny1", "2:deny1", "2:deny1"}},
    {[](Call& c) { return c.ask(3); },            {to_3, "3:position1", "3:position1", "3:position1"}},
    {[](Call& c) { return c.ask(2, emergency); }, {to_2, "1:revoke4", "1:revoke4 3:position2", "3:position2"}},
    {[](Call& c) { return c.release(1); },        {"1:idle", "-1(released)" + idle, "-1(released) " + to_3, "-1(pre-empted) " + to_3}},
    {[](Call& c) { return c.release(3); },        {"3:idle", "3:taken", "3:taken", "3:taken"}},
    {[](Call& c) { return c.where(1); },          {"1:position254", "1:granted", "1:granted", "1:position254"}},
    {[](Call& c) { return c.where(3); },          {"3:position254", "3:position254", "3:position1", "3:position1"}},
    {[](Call& c) { return c.speak(1); },          {"1:revoke3", "", "", ""}},
    {[](Call& c) { return c.speak(2); },          {"2:revoke3", "2:revoke3", "2:revoke3", "2:revoke3"}},
    {[](Call& c) { return c.join(4, {}); },       {"4:idle", "4:taken", "4:taken", "4:taken"}},
    {[](Call& c) { return c.join(4, {}, true); }, {"+4 4:granted 1:taken 2:taken 3:taken", "4:taken 4:deny1", "4:taken 4:deny1", "4:taken 4:deny1"}},
    {[](Call& c) { return c.join(2, {}); },       {"", "", "", ""}},
    {[](Call& c) { return c.join(3, {.listens_only = true}); }, {"", "", "3:deny5", "3:deny5"}},
    {[](Call& c) { return c.join(1, {.listens_only = true}); }, {"", "1:revoke3", "1:revoke3", ""}},
    {[](Call& c) { return c.leave(1); },          {"", "-1(left) 2:idle 3:idle", "-1(left) +3 3:granted 2:taken", "-1(pre-empted) +3 3:granted 2:taken"}},
    {[](Call& c) { return c.leave(3); },          {"", "", "", ""}},
    {[](Call& c) { return c.ask(9); },            {"", "", "", ""}},
    {[](Call& c) { return c.get(1, floor_message(Kind::idle)); }, {"", "", "", ""}},
    {[](Call& c) { return c.pass(4s); },          {"", "-1(silent)" + idle, "-1(silent) " + to_3, "1:revoke4 1:revoke4 -1(pre-empted) " + to_3 + " 3:granted"}},
  };
  // clang-format on
  for (std::size_t row = 0; row < table.size(); ++row) {
    for (std::size_t state = 0; state < 4; ++state) {
      INFO("row ", row, ", state ", state);
      Call call;
      if (state >= 1) call.ask(1);
      if (state >= 2) call.ask(3, state == 3 ? peril : Priority::normal);
      CHECK(table[row].event(call) == table[row].cells.at(state));
    }
  }
}

TEST_CASE_FIXTURE(Call, "when the floor is granted then the messages carry the call's priority") {
  join(1, {.top_priority = 5});
  server.set_call(emergency);
  ask(1, Priority::normal, 200);
  CHECK(last[1].priority == 5);
  CHECK(last[1].duration == 30);
  CHECK(last[1].indicator == 0x1000);
  CHECK(last[3].indicator == 0x1400);
  CHECK(last[3].granted_party == "user1");
  CHECK(last[3].talker_ssrc == 77);
  const int sequence = last[3].sequence.value();
  pass(10s, 1);
  ask(1);
  CHECK(last[1].duration == 20);
  release(3);
  CHECK(last[3].sequence == sequence);
  CHECK(server.taken_by("earlier").sequence == sequence + 1);
  release(1);
  CHECK(last[3].sequence == sequence + 2);
}

TEST_CASE_FIXTURE(Call, "when a party is alone or only listens then it is denied with that cause") {
  join(2, {.listens_only = true});
  CHECK(ask(2) == "2:deny5");
  leave(2);
  leave(3);
  CHECK(ask(1) == "1:deny3");
  join(4, {.local = true});
  CHECK(ask(1) == "+1 1:granted 4:taken");
  leave(1);
  CHECK(ask(4) == "4:deny3");
}

TEST_CASE_FIXTURE(Call, "when Idle or a grant from the queue may be lost then it is repeated") {
  leave(2);
  join(1, {.local = true});
  ask(1);
  ask(3);
  release(1);
  CHECK(pass(3s) == "3:granted 3:granted");
  release(3);
  CHECK(pass(60s) == "3:idle 3:idle 3:idle 3:idle 3:idle 3:idle 3:idle 3:idle 3:idle");
  CHECK(!server.deadline());
  join(3, {}, true);
  CHECK(pass(3s, 3).empty());
}

TEST_CASE_FIXTURE(Call, "when several wait then rank goes first, then priority, then arrival") {
  ask(1, emergency);
  for (const Party party : {4U, 5U, 6U, 7U}) join(party, {.queueing = true, .top_priority = 5});
  ask(3, Priority::normal, 255);
  const FloorTime first_asked = now;
  ask(4, Priority::normal, 5);
  now += 1ms;
  ask(5, Priority::normal, 9);
  ask(6, peril);
  ask(7, emergency);
  ask(4, Priority::normal, 5);
  for (const Party next : {7U, 6U, 4U, 5U, 3U}) {
    release(server.holder().value());
    CHECK(server.holder() == next);
    if (next == 4) CHECK(latest.asked == first_asked);
  }
}

TEST_CASE_FIXTURE(Call, "when a thousand ask then the queue is bounded and an emergency gets in") {
  ask(1);
  for (Party party = 10; party < 1010; ++party) {
    join(party, {.queueing = true});
    CHECK(ask(party).ends_with("deny7") == (party - 10 >= FloorServer::queue_limit));
  }
  ask(2, emergency);
  CHECK(brief(last[10 + FloorServer::queue_limit - 1]) == "deny7");
  const auto outputs = server.receive(1, floor_message(Kind::release), {}, now);
  CHECK(server.holder() == 2);
  CHECK(outputs.size() <= 1005 + FloorServer::queue_limit);
}

TEST_CASE_FIXTURE(Call, "when a talker passes the limit then it is revoked and has its grace") {
  ask(1);
  pass(2s);
  CHECK(pass(29s, 1).empty());
  CHECK(pass(3s, 1) == "1:revoke2 1:revoke2 1:revoke2");
  CHECK(server.holder() == 1);
  CHECK(pass(1s, 1) == "-1(talked too long) 1:idle 2:idle 3:idle");
}

TEST_CASE_FIXTURE(Call, "when a talker in emergency passes the limit then only its like stops it") {
  ask(1, emergency);
  CHECK(ask(2, emergency) == "2:deny1");
  ask(3, peril);
  CHECK(pass(100s, 1).empty());
  SUBCASE("another emergency") {
    CHECK(ask(2, emergency) == "1:revoke2 3:position2");
    CHECK(release(1).starts_with("-1(talked too long) +2"));
  }
  SUBCASE("or the end of its own") {
    CHECK(words(server.set_rank("user1", peril, now)) == "1:revoke2");
  }
}

TEST_CASE_FIXTURE(Call,
                  "when a waiting user's rank rises then it pre-empts, a local party at once") {
  join(1, {.local = true});
  ask(1, peril);
  CHECK(ask(3, peril) == "3:position1");
  CHECK(words(server.set_rank("user3", emergency, now)) ==
        "1:revoke4 -1(pre-empted) +3 3:granted 1:taken 2:taken");
  CHECK(pass(3s, 1) == "3:granted 3:granted");
}

TEST_CASE_FIXTURE(
    Call, "when a party that cannot queue is overtaken then it is denied, unless it waits") {
  ask(1);
  ask(2, peril);
  ask(3, emergency);
  CHECK(release(1).ends_with("+3 3:granted 1:taken 2:taken 2:deny1"));
  CHECK(get(2, {}, {"radio", Priority::normal, true}) == "2:position1");
  release(2);
  CHECK(release(3) == "-3(released) 1:idle 2:idle 3:idle");
}

TEST_CASE_FIXTURE(Call,
                  "when the holder's party asks for another user then that is a new transmission") {
  FloorMessage message;
  for (const char* radio : {"first", "second"}) {
    message.user = radio;
    CHECK(get(1, message, {radio}).ends_with("+1 1:granted 2:taken 3:taken"));
    CHECK(last[2].granted_party == radio);
  }
  message.kind = Kind::release;
  message.user = "first";
  CHECK(get(1, message).empty());
  ask(3);
  CHECK(ask(1) == "-1(released) +3 3:granted 1:taken 2:taken 1:deny1");
}

TEST_CASE_FIXTURE(Call, "when speech follows a release then only stragglers are excused") {
  leave(2);
  leave(3);
  join(4, {.local = true});
  ask(1);
  release(1);
  CHECK(pass(3s, 1) == "1:idle 1:revoke3 1:idle 1:revoke3 1:idle");
}

TEST_CASE_FIXTURE(Call, "when a message has Track Info or wants an Ack then the answers oblige") {
  FloorMessage message;
  message.track = "track";
  get(1, message);
  CHECK(last[1].track == "track");
  CHECK(last[2].track.empty());
  message.kind = Kind::release;
  message.wants_ack = true;
  const auto ack = std::get<FloorServer::Send>(server.receive(1, message, {}, now).at(0)).message;
  CHECK(ack.acknowledged == Kind::release);
  CHECK(ack.source == 2);
  CHECK(ack.track == "track");
}

}  // namespace mcptt::test
