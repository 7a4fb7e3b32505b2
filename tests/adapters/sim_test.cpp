#include "tests/adapters/sim_client.hpp"

namespace iwf::radio::test {
namespace {

std::string from_radio(const std::string& event, const std::string& fields = "") {
  return R"({"event":")" + event + R"(","radio":1001,"talkgroup":101)" + fields + "}";
}

TEST_CASE_FIXTURE(SimRig, "when a client sends each request then it arrives with its fields") {
  auto client = join();
  const auto request = [&](const std::string& event, const std::string& fields) {
    client.send(from_radio(event, fields) + "\r\n\n");
    const auto got = next<Request>();
    CHECK(name(got.action) == event);
    CHECK(got.radio == RadioId{1001});
    CHECK(got.channel == channel);
    return got;
  };
  CHECK(request("ptt", "").priority == Priority::normal);
  CHECK(request("ptt", R"(,"priority":"imminent_peril")").priority == Priority::imminent_peril);
  const auto ptt =
      request("ptt", R"(,"priority":"emergency","alert":true,"latitude":-33.5,"longitude":151)");
  CHECK(ptt.priority == Priority::emergency);
  CHECK(ptt.alert);
  CHECK(ptt.position == *Position::from_degrees(-33.5, 151));
  CHECK(request("alert", R"(,"latitude":90,"longitude":-180)").position.has_value());
  CHECK(!request("alert", R"(,"latitude":null,"longitude":null)").position);
  CHECK(!request("cancel_alert", "").alert);
  CHECK(request("cancel_emergency", R"(,"alert":true)").alert);
  CHECK(!request("cancel_emergency", "").alert);
  CHECK(!request("cancel_imminent_peril", "").alert);
  client.send(from_radio("release") + '\n');
  CHECK(next<Release>().radio == RadioId{1001});
  CHECK(has(client.ask("[]"), "not a JSON object"));
}

TEST_CASE_FIXTURE(SimRig, "when the gateway tells each indication then every client gets it") {
  auto one = join();
  auto two = join();
  const auto check = [&](const Indication& indication, const std::string& event,
                         const std::string& fields) {
    host->tell(channel, indication);
    const auto wanted = R"({"event":")" + event + R"(","talkgroup":101)" + fields + "}";
    CHECK(one.line() == wanted);
    CHECK(two.line() == wanted);
  };
  const RadioId radio{7};
  const std::string user = R"(,"user":"sip:alice@mcptt.example")";
  check(Outcome{radio, Action::ptt, 0, true}, "result",
        R"(,"radio":7,"request":"ptt","accepted":true)");
  check(Outcome{radio, Action::cancel_emergency, 0, false, "\"no\"\n\xff"}, "result",
        R"(,"radio":7,"request":"cancel_emergency","accepted":false,"reason":"\"no\"\n\ufffd")");
  check(Confirmation{radio, Action::alert}, "confirmation", R"(,"radio":7,"request":"alert")");
  check(PriorityChange{Priority::imminent_peril}, "priority", R"(,"priority":"imminent_peril")");
  check(AlertChange{alice(), false}, "alert", user + R"(,"active":false)");
  check(CallChange{true, alice()}, "call", user + R"(,"active":true)");
  check(FloorChange{radio, true}, "floor", R"(,"radio":7,"granted":true)");
  check(Talker{alice()}, "talker", user);
  check(Idle{}, "idle", "");

  host->tell(channel, AlertChange{alice(), true, *Position::from_degrees(-33.55, 151.25)});
  const auto alert = one.line();
  CHECK(std::stod(alert.substr(alert.find("latitude\":") + 10)) == doctest::Approx(-33.55));
  CHECK(std::stod(alert.substr(alert.find("longitude\":") + 11)) == doctest::Approx(151.25));
}

TEST_CASE("when sim has an open_delay then each talker is answered after it, clients included") {
  CHECK(!SimRig().host->capabilities(channel.adapter).signals_open);
  SimRig rig({{"open_delay", "0.05s", 13}});
  CHECK(rig.host->capabilities(channel.adapter).signals_open);
  auto client = rig.join();
  for (const std::uint64_t ticket : {std::uint64_t{7}, UINT64_MAX}) {
    const auto told = std::chrono::steady_clock::now();
    rig.host->tell(channel, Talker{alice(), ticket});
    const auto open = rig.next<ChannelOpen>();
    CHECK(std::chrono::steady_clock::now() - told >= 50ms);
    CHECK(open.channel == channel);
    CHECK(open.ticket == ticket);
    CHECK(has(client.line(), "talker"));
    CHECK(client.line() == R"({"event":"open","talkgroup":101})");
  }
}

TEST_CASE("when the host stops before the channel opens then it never opens") {
  SimRig rig({{"open_delay", "60s", 13}});
  rig.host->tell(channel, Talker{alice(), 1});
  rig.host->stop(60s);
  CHECK(!rig.next<LinkState>().up);
  CHECK(rig.inputs.size() == 0);
}

TEST_CASE_FIXTURE(SimRig, "when speech crosses then it is base64 of little-endian samples") {
  auto client = join();
  Pcm pcm{0x0201, -2, INT16_MIN};
  pcm.back() = 0x7F10;
  const auto field = R"(,"pcm":"AQL+/wCA)" + std::string(416, 'A') + R"(EH8=")";
  client.send(from_radio("voice", field) + '\n');
  CHECK(next<Voice>().pcm == pcm);
  host->tell(channel, Speech{pcm});
  CHECK(client.line() == R"({"event":"voice","talkgroup":101)" + field + "}");
}

TEST_CASE_FIXTURE(SimRig, "when a line makes no sense then its sender alone learns why and stays") {
  auto client = join();
  auto other = join();
  const std::vector<std::pair<std::string, std::string>> cases{
      {"hello", "not JSON"},
      {"\"\xff\"", "not JSON"},
      {from_radio("alert") + '\0' + "more", "NUL"},
      {std::string(4000, '[') + std::string(4000, ']'), "not a JSON object"},
      {R"({"event":5})", "a JSON number"},
      {from_radio("shout"), "shout"},
      {R"({"event":"ptt","talkgroup":1})", R"(radio\" is missing)"},
      {R"({"event":"ptt","radio":-1,"talkgroup":1})", "whole number"},
      {R"({"event":"ptt","radio":1.5,"talkgroup":1})", "whole number"},
      {R"({"event":"ptt","radio":1,"talkgroup":4294967296})", "whole number"},
      {from_radio("ptt", R"(,"priority":"high")"), "high"},
      {from_radio("ptt", R"(,"alert":"yes")"), "true or false"},
      {from_radio("voice"), "pcm"},
      {from_radio("voice", R"(,"pcm":"AAAA")"), "pcm"},
      {from_radio("voice", R"(,"pcm":")" + std::string(427, '!') + "=\""), "pcm"},
      {std::string(100000, ' ') + from_radio("alert"), "longer than 8192"},
  };
  for (const auto& each : cases) {
    const auto answer = client.ask(each.first);
    INFO(answer);
    CHECK(answer.starts_with(R"({"event":"error","reason":")"));
    CHECK(has(answer, each.second));
  }
  client.send(from_radio("release") + '\n');
  CHECK(next<Release>().radio == RadioId{1001});
  host->tell(channel, Idle{});
  CHECK(has(other.line(), "idle"));
}

TEST_CASE_FIXTURE(SimRig,
                  "when a position or an extra field is bad then the emergency still goes") {
  auto client = join();
  for (const std::string fields :
       {R"(,"latitude":91,"longitude":0)", R"(,"latitude":0,"longitude":"east")",
        R"(,"latitude":1)", R"(,"lattitude":1)", R"(,"latitude": NaN, "longitude": NaN)",
        R"(,"latitude":0,"longitude":-Infinity)", R"(,"latitude":1e999,"longitude":0)"}) {
    CHECK(has(client.ask(from_radio("alert", fields)), "sent on without"));
    CHECK(!next<Request>().position);
    CHECK(has(client.ask(from_radio("ptt", R"(,"priority":"emergency")" + fields)), "sent on"));
    CHECK(next<Request>().priority == Priority::emergency);
  }
}

TEST_CASE_FIXTURE(SimRig, "when a last line comes in pieces with no newline then it is read") {
  auto client = join();
  for (const char letter : from_radio("alert")) client.send({&letter, 1});
  client.hang_up();
  CHECK(next<Request>().action == Action::alert);
  CHECK(client.line().empty());
}

TEST_CASE_FIXTURE(SimRig,
                  "when a client stops reading then it is dropped and others miss nothing") {
  const auto deaf = join();
  auto client = join();
  event_with("connected");
  event_with("connected");
  const Outcome bulky{.reason = std::string(100000, 'x')};
  for (int i = 0; i < 1000 && events.size() == 0; ++i) {
    host->tell(channel, bulky);
    REQUIRE(client.line().size() > bulky.reason.size());
  }
  CHECK(event_with("stopped reading").severity == Severity::warning);
}

TEST_CASE_FIXTURE(SimRig, "when there are too many clients then the next is told so") {
  std::vector<SimClient> clients;
  clients.reserve(64);
  for (int i = 0; i < 64; ++i) clients.push_back(join());
  CHECK(has(SimClient(address).line(), "64 clients already"));
  clients.pop_back();
  event_with("is gone");
  join();
}

TEST_CASE_FIXTURE(SimRig, "when the port is in use then loading works and start names the cause") {
  const auto problem = Rig().start(settings).value();
  CHECK(problem.line == 12);
  CHECK(has(problem.message, "cannot listen on " + address.str() + ": Address already in use"));
}

TEST_CASE_FIXTURE(SimRig,
                  "when the host stops then clients get what was queued and the port is free") {
  auto client = join();
  for (int i = 0; i < 200; ++i) host->tell(channel, Idle{});
  host->stop(60s);
  int lines = 0;
  while (!client.line().empty()) ++lines;
  CHECK(lines == 200);
  CHECK(!next<LinkState>().up);
  CHECK(!Rig().start(settings));
}

}  // namespace
}  // namespace iwf::radio::test
