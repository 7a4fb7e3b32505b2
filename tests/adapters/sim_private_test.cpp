#include "tests/adapters/sim_client.hpp"

namespace iwf::radio::test {
namespace {

std::string on_line(const std::string& event, const std::string& fields = "") {
  return R"({"event":")" + event + R"(","radio":1001,"target":2001)" + fields + "}";
}

TEST_CASE_FIXTURE(SimRig, "when a request has a target then it and its result are on that line") {
  CHECK(host->carries_private_calls(channel.adapter));
  auto client = join();
  for (const std::string event : {"ptt", "alert", "cancel_alert", "cancel_emergency",
                                  "cancel_imminent_peril", "answer", "hang_up"}) {
    client.send(on_line(event) + '\n');
    const auto request = next<Request>();
    CHECK(name(request.action) == event);
    CHECK(request.channel == private_line);
    CHECK(!request.answer_mode);
    host->tell(request.channel, Outcome{request.radio, request.action, request.ticket, true});
    CHECK(client.line() == on_line("result", R"(,"request":")" + event + R"(","accepted":true)"));
  }
  client.send(on_line("voice", R"(,"pcm":")" + std::string(427, 'A') + '"') + '\n');
  CHECK(next<Voice>().channel == private_line);
  client.send(on_line("release") + '\n');
  CHECK(next<Release>().channel == private_line);
}

TEST_CASE_FIXTURE(SimRig, "when a key-up has an answer mode or is a broadcast then that arrives") {
  auto client = join();
  const auto mode = [&](const std::string& word) {
    client.send(on_line("ptt", R"(,"answer_mode":")" + word + '"') + '\n');
    return next<Request>().answer_mode;
  };
  CHECK(mode("automatic") == AnswerMode::automatic);
  CHECK(mode("manual") == AnswerMode::manual);
  CHECK(mode("forced") == AnswerMode::forced);
  client.send(R"({"event":"ptt","radio":1,"talkgroup":101,"broadcast":true})"
              "\n");
  CHECK(next<Request>().broadcast);
  CHECK(has(client.ask(on_line("ptt", R"(,"broadcast":true)")), "sent on without"));
  CHECK(!next<Request>().broadcast);
}

TEST_CASE_FIXTURE(SimRig,
                  "when the gateway tells a line then each event has its radio and target") {
  auto client = join();
  const auto told = [&](const Indication& indication, Channel where = private_line) {
    host->tell(where, indication);
    return client.line();
  };
  const std::string user = R"(,"user":"sip:alice@mcptt.example")";
  CHECK(told(IncomingCall{alice(), Priority::emergency, true}) ==
        on_line("incoming_call", user + R"(,"priority":"emergency","manual":true)"));
  CHECK(has(told(IncomingCall{alice()}), R"("manual":false)"));
  CHECK(told(Ringing{}) == on_line("ringing"));
  CHECK(told(Talker{alice()}) == on_line("talker", user));
  CHECK(told(AlertChange{alice(), true}) == on_line("alert", user + R"(,"active":true)"));
  CHECK(told(FloorChange{RadioId{1001}, true}) == on_line("floor", R"(,"granted":true)"));
  CHECK(told(Idle{}) == on_line("idle"));
  CHECK(told(CallChange{false, alice(), false, "busy"}) ==
        on_line("call", user + R"(,"active":false,"reason":"busy")"));
  CHECK(told(CallChange{true, alice(), true}, channel) ==
        R"({"event":"call","talkgroup":101)" + user + R"(,"active":true,"broadcast":true})");
}

TEST_CASE_FIXTURE(SimRig,
                  "when one of two lines' emergencies ends then a newcomer learns the other") {
  auto client = join();
  const auto other = Channel::line(channel.adapter, RadioId{1002}, RadioId{2001});
  host->tell(private_line, PriorityChange{Priority::emergency});
  host->tell(other, PriorityChange{Priority::emergency});
  host->tell(other, PriorityChange{Priority::normal});
  for (int i = 0; i < 3; ++i) client.line();
  CHECK(SimClient(address).line() == on_line("priority", R"(,"priority":"emergency")"));
}

TEST_CASE("when sim has an open_delay then a private line opens as a talkgroup does") {
  SimRig rig({{"open_delay", "0ms", 13}});
  auto client = rig.join();
  rig.host->tell(private_line, Talker{alice(), 7});
  CHECK(rig.next<ChannelOpen>().channel == private_line);
  CHECK(has(client.line(), "talker"));
  CHECK(client.line() == on_line("open"));
}

TEST_CASE_FIXTURE(SimRig, "when a radio reports its location then any address is ignored") {
  auto client = join();
  for (const std::string extra : {"", R"(,"talkgroup":101)", R"(,"target":0,"talkgroup":1)"}) {
    client.send(R"({"event":"location","radio":7,"latitude":-90,"longitude":179.5)" + extra +
                "}\n");
    const auto report = next<PositionReport>();
    CHECK(report.radio == RadioId{7});
    CHECK(report.position == *Position::from_degrees(-90, 179.5));
  }
  CHECK(has(client.ask("[]"), "not a JSON object"));
}

TEST_CASE_FIXTURE(SimRig, "when an address or a location is bad then the error names the cause") {
  auto client = join();
  CHECK(has(client.ask(on_line("ptt", R"(,"talkgroup":101)")), "not both"));
  CHECK(has(client.ask(R"({"event":"ptt","radio":1})"), R"(and so is \"target)"));
  CHECK(has(client.ask(R"({"event":"ptt","radio":1,"target":0})"), "from 1 to"));
  CHECK(has(client.ask(R"({"event":"answer","radio":1,"talkgroup":1})"), R"(target\" is missing)"));
  CHECK(has(client.ask(on_line("ptt", R"(,"answer_mode":"soon")")), "soon"));
  CHECK(has(client.ask(on_line("location")), "latitude"));
  CHECK(has(client.ask(on_line("location", R"(,"latitude":0,"longitude":181)")), "longitude"));
  CHECK(has(client.ask(on_line("location", R"(,"latitude":NaN,"longitude":0)")), "latitude"));
  CHECK(inputs.size() == 0);
}

}  // namespace
}  // namespace iwf::radio::test
