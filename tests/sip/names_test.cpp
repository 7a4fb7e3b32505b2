#include <future>
#include <mutex>

#include "tests/sip/two_stacks.hpp"

namespace iwf::test {
namespace {

/// A name server for one name. Look-ups may outlive the test, so they share it.
struct NameServer {
  void answer(std::vector<std::string> next) {
    const std::lock_guard lock(mutex);
    hosts = std::move(next);
  }

  Result<std::vector<std::string>> look_up() {
    const std::lock_guard lock(mutex);
    if (hosts.empty()) return Error{"no such name"};
    return hosts;
  }

  std::mutex mutex;
  std::vector<std::string> hosts;
};

/// The caller knows the callee, which is on 127.0.0.1, only by name.
struct NamedPeer : TwoStacks {
  void start(const sip::LookUp& look_up) {
    Settings settings;
    settings.timers.first_retry = 100ms;
    settings.timers.longest_retry = 100ms;
    settings.peers.push_back({.name = "county", .address = {"sbc.example", callee_address.port}});
    caller.reset();
    for (int attempt = 0; attempt < 20 && !caller; ++attempt) {
      settings.listen = {unused_address("127.0.0.1")};
      auto started = sip::start_stack(loop, sip::resolve_network(settings, look_up), events);
      if (started) caller = std::move(*started);
    }
    REQUIRE(caller);
    caller->report_to(&alarms);
  }

  void start(std::vector<std::string> hosts) {
    names->answer(std::move(hosts));
    start([server = names](const std::string&) { return server->look_up(); });
  }

  int status_of_options() {
    const auto sent = caller->send(route, {signalling::Method::options}, into(responses));
    return final_response().status;
  }

  bool alarm_says(std::string_view words) const {
    const auto rows = alarms.view();
    return !rows.empty() && rows.front().text.find(words) != std::string::npos;
  }

  Alarms alarms{events};
  std::shared_ptr<NameServer> names = std::make_shared<NameServer>();
};

TEST_CASE_FIXTURE(NamedPeer, "when a name does not resolve then an alarm stands until it does") {
  start(std::vector<std::string>{});
  await([&] { return alarm_says("no such name"); });
  CHECK(status_of_options() == 503);
  names->answer({"127.0.0.1"});
  await([&] { return alarms.view().empty(); });
  CHECK(status_of_options() == 200);
}

TEST_CASE_FIXTURE(NamedPeer, "when a name has several addresses then each is tried") {
  start(std::vector<std::string>{"127.0.0.3", "127.0.0.1"});
  await([&] { return caller->peers().size() == 2; });
  CHECK(status_of_options() == 200);
  CHECK(caller->peers().at(0).state == "down");
  CHECK(caller->peers().at(1).in_use);
}

TEST_CASE_FIXTURE(NamedPeer, "when an address fails then its name is looked up again") {
  start(std::vector<std::string>{"127.0.0.3"});
  await([&] { return !caller->peers().at(0).ip.empty(); });
  names->answer({"127.0.0.1"});
  CHECK(status_of_options() == 503);
  await([&] { return caller->peers().at(0).ip == callee_address.str(); });
  CHECK(status_of_options() == 200);
  CHECK(alarms.view().empty());
}

TEST_CASE_FIXTURE(NamedPeer, "when the name server hangs then the stack starts, runs and stops") {
  std::promise<void> release;
  start([hold = release.get_future().share()](const std::string&) {
    hold.wait();
    return Result<std::vector<std::string>>(Error{"too late"});
  });
  await([&] { return alarm_says("not resolved yet"); });
  CHECK(status_of_options() == 503);
  caller.reset();
  release.set_value();
}

}  // namespace
}  // namespace iwf::test
