#include <fmt/core.h>

#include <list>

#include "iwf/status/protocol.hpp"
#include "tests/status/rig.hpp"

namespace iwf::test {
namespace {

const std::string ask_groups = R"({"command":"groups"})";
const std::string ask_radios = R"({"command":"radios"})";

bool accepted(const std::string& reply) {
  return reply.starts_with(R"({"ok":true)");
}

bool refused(const std::string& reply, std::string_view cause) {
  return reply.starts_with(R"({"ok":false,"error":")") && has(reply, cause);
}

std::string after_time(const std::string& line) {
  REQUIRE(line.starts_with(R"({"time":"2)"));
  return line.substr(line.find(R"(Z",)") + 3);
}

}  // namespace

TEST_CASE_FIXTURE(StatusRig, "when groups and radios are asked for then every field is there") {
  auto client = connect();
  CHECK(
      client.ask(ask_groups) ==
      R"({"ok":true,"groups":[{"id":"sip:fire@mcptt.example","adapter":"site","talkgroup":101,)"
      R"("role":"participating","call":true,"emergency":"in-progress",)"
      R"("imminent_peril":"no-imminent-peril",)"
      R"("alerts":["sip:1001@lmr.example","sip:alice@mcptt.example"],"undelivered":2,)"
      R"("initiators":[],"affiliation":"affiliated","alert_details":[],"name":"","talker":""}]})");
  CHECK(client.ask(ask_radios) ==
        R"({"ok":true,"radios":[{"radio":1001,"adapter":"site","talkgroup":101,)"
        R"("id":"sip:1001@lmr.example","emergency_state":true,"alert":"emergency-alert-initiated",)"
        R"("emergency_call":"emergency-call-granted",)"
        R"("imminent_peril_call":"imminent-peril-gc-capable","name":""}]})");
  overview.radio_rows.clear();
  CHECK(client.ask(ask_radios) == R"({"ok":true,"radios":[]})");
}

TEST_CASE_FIXTURE(StatusRig, "when calls and positions are asked for then every field is there") {
  auto client = connect();
  CHECK(client.ask(R"({"command":"calls"})") == R"({"ok":true,"calls":[]})");
  overview.add_incident();
  const std::string place = R"("latitude":-45.000016,"longitude":-89.999989,)";
  const std::string since = R"("since":"2026-12-21T12:00:00.123Z")";
  const std::string alert = R"({"user":"sip:1001@lmr.example",)" + place + since + "}";
  CHECK(
      client.ask(R"({"command":"calls"})") ==
      R"({"ok":true,"calls":[{"type":"broadcast","state":"calling","role":"participating",)"
      R"("adapter":"site","priority":"normal","caller":"","group":"sip:fire@mcptt.example",)"
      R"("talkgroup":101},{"type":"private","state":"up","role":"controlling","adapter":"site",)"
      R"("priority":"emergency","caller":"sip:1001@lmr.example",)" +
          since +
          R"(,"radio":1001,"target":501,"user":"sip:alice@mcptt.example","emergency":"in-progress",)"
          R"("emergency_call":"emergency-pc-granted","alert":"emergency-alert-initiated",)"
          R"("alerts":[)" +
          alert + R"(],"undelivered":1}]})");
  CHECK(client.ask(R"({"command":"locations"})") ==
        R"({"ok":true,"locations":[{"radio":1001,"adapter":"site","id":"sip:1001@lmr.example",)" +
            place + R"("age_ms":2500}]})");
  CHECK(has(client.ask(ask_groups),
            R"("alert_details":[)" + alert + R"(,{"user":"sip:alice@mcptt.example"}])"));
  CHECK(has(client.ask(ask_radios), place + R"("position_age_ms":2500})"));
  overview.position_rows.at(0).adapter = "other";
  CHECK_FALSE(has(client.ask(ask_radios), "latitude"));
}

TEST_CASE_FIXTURE(StatusRig, "when a private cancel is unclear then nothing is cancelled") {
  auto client = connect();
  const auto cancel = [&](const std::string& fields) {
    return client.ask(R"({"command":"cancel",)" + fields + "}");
  };
  CHECK(refused(cancel(R"("private":true)"), R"(needs a \"user)"));
  CHECK(refused(cancel(R"("private":true,"user":7,"group":101)"), R"(has no \"group)"));
  CHECK(
      refused(cancel(R"("private":true,"user":7,"what":"imminent_peril")"), "emergency or alert"));
  CHECK(refused(cancel(R"("private":"true","user":7)"), "true or false"));
  CHECK(refused(cancel(R"("private":false,"user":7)"), R"(needs a \"group)"));
  CHECK(controls.orders.empty());
  CHECK(cancel(R"("private":true,"user":7)") ==
        R"({"ok":true,"group":"","done":1,"asked":0,"order":1})");
  const auto& order = controls.orders.at(0);
  CHECK((order.private_lines && order.user == "7" && order.group.empty()));
  CHECK((order.emergency && order.alerts && !order.peril));
}

TEST_CASE_FIXTURE(StatusRig, "when requests are split, joined or unended then each is answered") {
  auto client = connect();
  client.say(ask_groups + "\r\n" + ask_radios + "\n" + ask_groups.substr(0, 5));
  CHECK(has(client.line(), R"("groups":)"));
  CHECK(has(client.line(), R"("radios":)"));
  client.say(ask_groups.substr(5));
  shutdown(client.descriptor(), SHUT_WR);
  CHECK(has(client.line(), R"("groups":)"));
  CHECK(client.rest().empty());
}

TEST_CASE_FIXTURE(StatusRig,
                  "when a request is bad then the cause is told and the next is served") {
  auto client = connect();
  for (const auto* line : {"", "groups", "{", "\xff\xfe", "{\"command\":\"\xc3\"}", "1e999"}) {
    CHECK(refused(client.ask(line), "not JSON"));
  }
  CHECK(refused(client.ask(std::string(4000, '[')), "not JSON"));
  for (const auto* line : {"{}", "[]", "null", R"("groups")", R"({"command":7})"}) {
    CHECK(refused(client.ask(line), R"(a string \"command\")"));
  }
  CHECK(refused(
      client.ask(R"({"command":"gropus"})"),
      R"(unknown command \"gropus\"; the commands are groups, radios, watch, counters, alarms, peers, history, adapters, cancel, calls, locations)"));
  CHECK(accepted(client.ask(ask_groups)));
}

TEST_CASE_FIXTURE(StatusRig, "when a line is too long then it is refused once") {
  auto client = connect();
  const auto longest = ask_groups + std::string(status::longest_request - ask_groups.size(), ' ');
  CHECK(accepted(client.ask(longest)));
  CHECK(refused(client.ask(longest + ' '), "longer than 4096 bytes"));
  CHECK(refused(client.ask(std::string(50'000, 'x')), "longer than 4096 bytes"));
  CHECK(accepted(client.ask(ask_groups)));
}

TEST_CASE_FIXTURE(StatusRig, "when the overview throws then only that request fails") {
  auto client = connect();
  overview.broken = true;
  CHECK(refused(client.ask(ask_groups), "broken overview"));
  CHECK(accepted(client.ask(ask_radios)));
}

TEST_CASE_FIXTURE(StatusRig, "when an event is published then each watcher and no other gets it") {
  auto first = connect(), second = connect(), other = connect();
  first.watch();
  second.watch();
  server->publish(
      {Severity::warning, "alert", "help", overview.group_rows[0].id, RadioId{7}, "c1"});
  server->publish({Severity::debug, "sip", "\"\n\xff\x1b\xc2\x9b"});
  for (auto* watcher : {&first, &second}) {
    CHECK(after_time(watcher->line()) ==
          R"("severity":"warning","kind":"alert","text":"help",)"
          R"("group":"sip:fire@mcptt.example","radio":7,"call_id":"c1"})");
    CHECK(after_time(watcher->line()) ==
          R"("severity":"debug","kind":"sip","text":"\"\n\ufffd\u001b\u009b"})");
  }
  CHECK(accepted(other.ask(ask_groups)));
  CHECK(accepted(first.ask(ask_groups)));
}

TEST_CASE_FIXTURE(StatusRig, "when a watcher closes its sending half then events still reach it") {
  auto watcher = connect();
  watcher.watch();
  shutdown(watcher.descriptor(), SHUT_WR);
  REQUIRE(accepted(connect().ask(ask_groups)));
  server->publish({.text = "last words"});
  server.reset();
  CHECK(has(watcher.rest(), "last words"));
}

TEST_CASE_FIXTURE(StatusRig,
                  "when a watcher stops reading then it alone misses events and is told") {
  auto stalled = connect(), lively = connect();
  stalled.watch();
  lively.watch();
  constexpr std::size_t published = 1000;
  const std::string padding(4000, '.');
  for (std::size_t at = 0; at < published; ++at) {
    server->publish({.text = fmt::format("<{}>{}", at, padding)});
    REQUIRE(has(lively.line(), fmt::format("<{}>", at)));
  }
  std::size_t kept = 0;
  auto line = stalled.line();
  for (; has(line, fmt::format("<{}>", kept)); line = stalled.line()) ++kept;
  CHECK(kept * padding.size() < 3 * status::Server::longest_backlog);
  CHECK(has(line, fmt::format(R"("kind":"dropped","text":"{} events)", published - kept)));
  server->publish({.text = "afterwards"});
  CHECK(has(stalled.line(), "afterwards"));
}

TEST_CASE_FIXTURE(StatusRig, "when a client asks and does not read then replies do not pile up") {
  overview.group_rows.resize(200, overview.group_rows[0]);
  auto greedy = connect(), other = connect();
  constexpr std::size_t asked = 100;
  for (std::size_t at = 0; at < asked; ++at) greedy.say(ask_groups + '\n');
  for (int turn = 0; turn < 20; ++turn) REQUIRE(accepted(other.ask(ask_radios)));
  CHECK(overview.times_asked < asked / 2);
  for (std::size_t at = 0; at < asked; ++at) REQUIRE(greedy.line().ends_with("}]}"));
}

TEST_CASE_FIXTURE(StatusRig, "when all places are taken then a client is told, until some leave") {
  std::list<RawClient> watchers;
  while (watchers.size() < status::Server::most_clients) watchers.emplace_back(loop, path).watch();
  CHECK(refused(connect().rest(), "64 clients are connected already"));

  watchers.erase(std::next(watchers.begin()), watchers.end());
  for (int turn = 0; turn < 3; ++turn) REQUIRE(accepted(watchers.front().ask(ask_groups)));
  CHECK(accepted(connect().ask(ask_groups)));
}

TEST_CASE_FIXTURE(StatusRig, "when a watcher has gone then publishing goes on without SIGPIPE") {
  connect().watch();
  server->publish({.text = "to nobody"});
  CHECK(accepted(connect().ask(ask_groups)));
}

}  // namespace iwf::test
