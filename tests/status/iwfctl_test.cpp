#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <csignal>
#include <fstream>

#include "tests/status/rig.hpp"
#include "tools/iwfctl/usual_socket.hpp"

namespace iwf::test {
namespace {

/// The real program, with a tap on each of its outputs.
class Iwfctl : Pinned {
 public:
  std::unique_ptr<Tap> out;
  std::unique_ptr<Tap> err;

  Iwfctl(Loop& loop, const std::string& folder, std::vector<std::string> words) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    const auto tap = [&](std::unique_ptr<Tap>& end, int number) {
      std::array<int, 2> ends{};
      REQUIRE(pipe2(ends.data(), O_CLOEXEC) == 0);
      end = std::make_unique<Tap>(loop, Descriptor(ends[0]));
      posix_spawn_file_actions_adddup2(&actions, ends[1], number);
      return Descriptor(ends[1]);
    };
    const auto their_out = tap(out, STDOUT_FILENO), their_err = tap(err, STDERR_FILENO);
    words.insert(words.begin(), IWFCTL);
    std::vector<char*> argv(words.size() + 1);
    std::transform(words.begin(), words.end(), argv.begin(),
                   [](auto& word) { return word.data(); });
    // Whatever the machine runs, no order of a test may reach it.
    std::string socket = "IWF_SOCKET=./iwfd.sock";
    std::vector<char*> variables{socket.data()};
    for (char** one = environ; *one != nullptr; ++one) {
      if (!std::string_view(*one).starts_with("IWF_SOCKET=")) variables.push_back(*one);
    }
    variables.push_back(nullptr);
    REQUIRE(posix_spawn(&process_, IWFCTL, &actions, nullptr, argv.data(), variables.data()) == 0);
    posix_spawn_file_actions_destroy(&actions);
  }

  ~Iwfctl() {
    if (process_ == 0) return;
    kill(process_, SIGKILL);
    exit_code();
  }

  int exit_code() {
    int status = 0;
    waitpid(std::exchange(process_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

 private:
  pid_t process_ = 0;
};

struct CtlRig : StatusRig {
  std::string output_of(std::vector<std::string> words, const std::string& from = "") {
    Iwfctl program(loop, from.empty() ? folder.path : from, std::move(words));
    auto output = program.out->rest();
    CHECK(program.err->rest() == std::string());
    CHECK(program.exit_code() == 0);
    return output;
  }

  std::string error_of(std::vector<std::string> words, int exit_code) {
    Iwfctl program(loop, folder.path, std::move(words));
    CHECK(program.out->rest().empty());
    auto error = program.err->rest();
    CHECK(program.exit_code() == exit_code);
    return error;
  }

  /// What a watcher prints of these events, once it is known to be watching, until the daemon ends.
  std::string watched(std::vector<std::string> words, const std::vector<Event>& events) {
    Iwfctl program(loop, folder.path, std::move(words));
    Timer beat(loop.scheduler());
    std::function<void()> knock = [&] {
      server->publish({Severity::error, "test", "knock"});
      beat.start(20ms, knock);
    };
    knock();
    REQUIRE(has(program.out->line(), "knock"));
    beat.stop();
    for (const auto& event : events) server->publish(event);
    server.reset();
    auto output = program.out->rest();
    CHECK(program.err->rest() == "iwfctl: ./iwfd.sock: iwfd closed the connection\n");
    CHECK(program.exit_code() == 1);
    return output;
  }
};

const std::vector<Event> sample_events{
    {Severity::debug, "sip", "INVITE"},
    {Severity::info, "alert", "help\x1b", *GroupId::parse("sip:g@x"), RadioId{7}, "c1"}};

}  // namespace

TEST_CASE_FIXTURE(CtlRig, "when groups and radios are listed then the columns are aligned") {
  overview.group_rows.push_back({*GroupId::parse("sip:g@x"), "Z\u00FCrich\u6D88\x1b", Talkgroup{7},
                                 "controlling", false, "no-emergency", "in-progress"});
  CHECK(
      output_of({"groups"}) ==
      "GROUP                   ADAPTER       TALKGROUP  ROLE           AFFILIATION  CALL  "
      "EMERGENCY     "
      "IMMINENT-PERIL     UNDELIVERED  ALERTS                                        TALKER  NAME\n"
      "sip:fire@mcptt.example  site          101        participating  affiliated   yes   "
      "in-progress   "
      "no-imminent-peril  2            sip:1001@lmr.example,sip:alice@mcptt.example  -       -\n"
      "sip:g@x                 Z\u00FCrich\u6D88\\x1b  7          controlling    -            no "
      "   "
      "no-emergency  in-progress        0            -                                             "
      "-       -\n");
  CHECK(output_of({"radios"}) ==
        "RADIO  ADAPTER  TALKGROUP  ID                    IN-EMERGENCY  ALERT                      "
        "EMERGENCY-CALL          IMMINENT-PERIL-CALL        NAME\n"
        "1001   site     101        sip:1001@lmr.example  yes           emergency-alert-initiated  "
        "emergency-call-granted  imminent-peril-gc-capable  -\n");
}

TEST_CASE_FIXTURE(CtlRig,
                  "when --json stands before or after the command then the reply is printed") {
  const auto reply = connect().ask(R"({"command":"radios"})") + '\n';
  const TemporaryFolder elsewhere;
  CHECK(output_of({"--json", "--socket", path, "radios"}, elsewhere.path) == reply);
  CHECK(output_of({"radios", "--json", "--socket", path}, elsewhere.path) == reply);
}

TEST_CASE_FIXTURE(CtlRig,
                  "when a configuration is named then its socket is used, or its faults told") {
  const auto config = folder.path + "/site.toml";
  std::ofstream(config) << R"(
gateway = { domain = "lmr.example", state_dir = "state" }
sip.listen = "127.0.0.1:5060"
media.ports = "20000-20999"
status.socket = "iwfd.sock"
)";
  const TemporaryFolder elsewhere;
  CHECK(has(output_of({"--config", config, "groups"}, elsewhere.path), "sip:fire@mcptt.example"));
  std::ofstream(config) << "\n[gateway";
  CHECK(has(error_of({"--config", config, "groups"}, 2), "site.toml:2:"));
  CHECK(has(error_of({"--config", "absent.toml", "groups"}, 2), "absent.toml"));
}

TEST_CASE_FIXTURE(CtlRig, "when calls and positions are listed then places are in degrees") {
  overview.add_incident();
  const auto words_of = [&](const std::string& command) {
    auto text = output_of({command});
    const auto blanks = [](char a, char b) { return a == ' ' && b == ' '; };
    text.erase(std::unique(text.begin(), text.end(), blanks), text.end());
    return text;
  };
  CHECK(
      words_of("calls") ==
      "TYPE STATE PRIORITY ROLE ADAPTER RADIO NUMBER GROUP-OR-USER CALLER SINCE EMERGENCY "
      "UNDELIVERED ALERTS\n"
      "broadcast calling normal participating site - 101 sip:fire@mcptt.example - - - - -\n"
      "private up emergency controlling site 1001 501 sip:alice@mcptt.example sip:1001@lmr.example "
      "2026-12-21T12:00:00.123Z in-progress 1 sip:1001@lmr.example(-45.00002,-89.99999)\n");
  CHECK(words_of("locations") ==
        "RADIO ADAPTER ID LATITUDE LONGITUDE AGE\n"
        "1001 site sip:1001@lmr.example -45.00002 -89.99999 2s\n");
  CHECK(words_of("groups").ends_with(
      " sip:1001@lmr.example(-45.00002,-89.99999),sip:alice@mcptt.example - -\n"));
}

TEST_CASE_FIXTURE(CtlRig, "when private calls are cancelled then the order names no group") {
  CHECK(output_of({"cancel", "--private", "1001"}) == "private calls of 1001: 1 cancelled\n");
  output_of({"cancel", "--private", "sip:a@x", "emergency"});
  CHECK(output_of({"cancel", "101"}) == "sip:g@x: 1 cancelled\n");
  CHECK(has(error_of({"cancel", "--private", "1", "--user", "2"}, 2), "excludes"));
  CHECK(has(error_of({"cancel", "--private"}, 2), "required"));
  const auto& orders = controls.orders;
  REQUIRE(orders.size() == 3);
  CHECK((orders[0].private_lines && orders[0].user == "1001" && orders[0].alerts));
  CHECK((orders[1].user == "sip:a@x" && orders[1].emergency && !orders[1].alerts));
  CHECK((!orders[2].private_lines && orders[2].group == "101"));
}

TEST_CASE_FIXTURE(CtlRig, "when watching then events read as in the log, and debug is hidden") {
  const auto output = watched({"watch"}, sample_events);
  CHECK(output.ends_with("Z info    alert    radio=7 group=sip:g@x call_id=c1 | help\\x1b\n"));
  CHECK_FALSE(has(output, "INVITE"));
}

TEST_CASE_FIXTURE(CtlRig, "when watching with debug and JSON then SIP events come as JSON") {
  CHECK(has(watched({"watch", "--log-level", "debug", "--json"}, sample_events),
            R"("severity":"debug","kind":"sip","text":"INVITE"})"));
}

TEST_CASE_FIXTURE(CtlRig, "when watching errors only then a gap is still shown") {
  const auto output =
      watched({"watch", "--log-level", "error"},
              {{Severity::warning, "alert", "help"}, {Severity::warning, "dropped", "gap"}});
  CHECK(output.ends_with("| gap\n"));
  CHECK_FALSE(has(output, "help"));
}

TEST_CASE_FIXTURE(CtlRig, "when the daemon refuses or is not there then the exit code is 1") {
  overview.broken = true;
  CHECK(has(error_of({"groups"}, 1), "broken overview"));
  server.reset();
  CHECK(error_of({"groups"}, 1) ==
        "iwfctl: cannot connect to ./iwfd.sock: no such socket; is iwfd running?\n");
}

TEST_CASE_FIXTURE(CtlRig, "when the daemon refuses a command with --json then so does the JSON") {
  overview.broken = true;
  Iwfctl program(loop, folder.path, {"groups", "--json"});
  CHECK(program.out->rest() ==
        "{\"ok\":false,\"error\":\"./iwfd.sock: internal error: broken overview\"}\n");
  CHECK(program.exit_code() == 1);
}

TEST_CASE("when no socket is named then the variable, the folder and the package are tried") {
  // NOLINTBEGIN(concurrency-mt-unsafe): there is one thread.
  const TemporaryFolder folder;
  const auto before = std::filesystem::current_path();
  std::filesystem::current_path(folder.path);
  setenv("IWF_SOCKET", "", 1);
  CHECK(ctl::usual_socket() == "/run/iwfd/iwfd.sock");
  std::ofstream("iwfd.sock") << "";
  CHECK(ctl::usual_socket() == "./iwfd.sock");
  setenv("IWF_SOCKET", "other.sock", 1);
  CHECK(ctl::usual_socket() == "other.sock");
  std::filesystem::current_path(before);
  // NOLINTEND(concurrency-mt-unsafe)
}

TEST_CASE_FIXTURE(CtlRig, "when a text looks like a formula then the CSV keeps it text") {
  std::string expected =
      "time,severity,kind,group,radio,request,priority,outcome,latitude,longitude,call_id,text\n";
  for (const auto& [text, cell] : {std::pair{"=1+1", "'=1+1"},
                                   {"+1", "'+1"},
                                   {"-1", "'-1"},
                                   {"@SUM(A1)", "'@SUM(A1)"},
                                   {" =1", "' =1"},
                                   {"\uFF1D"
                                    "1",
                                    "'\uFF1D"
                                    "1"},
                                   {"\t=1\r\n=2", R"(\x09=1\x0d\x0a=2)"},
                                   {"a;=1", R"("a;'=1")"},
                                   {R"(a",=1)", R"("a"",=1")"},
                                   {"a-b", "a-b"}}) {
    history.entries.push_back({{}, {.kind = "alarm", .text = text, .call_id = text}});
    expected.append("1970-01-01T00:00:00.000Z,info,alarm,,,,,,,,").append(cell).append(",");
    expected.append(cell).append("\n");
  }
  CHECK(output_of({"history", "--csv"}) == expected);
}

TEST_CASE_FIXTURE(CtlRig,
                  "when users' text has control characters then none reaches the terminal") {
  const std::string bad = "<\x1b[2J\a\r\x7f\u009b\xff>";
  overview.group_rows[0].name = overview.radio_rows[0].name = bad;
  overview.incident_rows = {
      {.kind = "alert", .name = bad, .group = overview.group_rows[0].id, .group_name = bad}};
  overview.alarm_rows = {{bad, bad}};
  overview.peer_rows = {{.name = bad, .state = "down", .cause = bad}};
  controls.adapter_rows = {{bad, false, bad}};
  history.entries = {{{}, {.kind = "alert", .text = bad}}};
  for (const std::string command :
       {"status", "alerts", "groups", "radios", "alarms", "peers", "adapters", "history"}) {
    for (const auto& words : {std::vector{command}, {command, "--json"}}) {
      const std::string output = Iwfctl(loop, folder.path, words).out->rest();
      INFO(output);
      CHECK(has(output, "[2J"));
      CHECK(output.find_first_of("\x1b\a\r\x7f\x9b\xff") == std::string::npos);
    }
  }
}

TEST_CASE_FIXTURE(CtlRig, "when calls for help overflow the screen then the undelivered stay") {
  overview.incident_rows.assign(
      100, {.kind = "alert", .group = overview.group_rows[0].id, .delivered = true});
  overview.incident_rows.back().delivered = false;
  Iwfctl program(loop, folder.path, {"status"});
  CHECK(program.out->line() == "CALLS FOR HELP: 100");
  CHECK(program.out->line().ends_with("DELIVERED"));
  CHECK(program.out->line().ends_with(" NO"));
  const std::string rest = program.out->rest();
  CHECK(has(rest, "and 92 more: see iwfctl alerts"));
  CHECK(std::count(rest.begin(), rest.end(), '\n') < 21);
  CHECK(program.exit_code() == 1);
}

TEST_CASE_FIXTURE(CtlRig, "when the command line is wrong then the exit code is 2") {
  CHECK(has(error_of({}, 2), "name a command"));
  CHECK(has(error_of({"gropus\x1b"}, 2), R"(gropus\x1b)"));
  CHECK(has(error_of({"groups", "radios"}, 2), "radios"));
  CHECK(has(error_of({"watch", "--log-level", "loud"}, 2), "loud"));
  CHECK(has(error_of({"--socket", "a", "--config", "b", "groups"}, 2), "excludes"));
  CHECK(output_of({"--version"}).starts_with("iwfctl "));
  CHECK(has(output_of({"--help"}), "--socket PATH"));
}

}  // namespace iwf::test
