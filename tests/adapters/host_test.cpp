#include <dlfcn.h>

#include <cmath>
#include <cstring>
#include <future>

#include "iwf/radio/outbox.hpp"
#include "tests/adapters/puppet.h"
#include "tests/adapters/rig.hpp"

namespace iwf::radio::test {
namespace {

/// One instance of the puppet plugin, worked by the test.
struct Puppet {
  const lmr_host* host = nullptr;
  std::function<bool()> on_create = [] { return true; };
  std::function<int()> on_start = [] { return 0; };
  std::function<void()> on_indicate = [] {};
  /// Their pointers are stale.
  Mailbox<lmr_indication> told;
  Mailbox<bool> destroyed;

  void send(lmr_event event) const {
    if (event.size == 0) event.size = sizeof event;
    host->event(host, &event);
  }
};

/// Has two puppets, for the adapters "first" and "second".
struct Stage {
  static inline Stage* current = nullptr;
  Puppet first;
  Puppet second;
  Settings settings{
      .folder = "/etc/iwf",
      .adapters = {adapter("puppet", {{"colour", "red", 12}}), adapter(PUPPET_PLUGIN)}};
  Rig rig;

  explicit Stage(std::uint32_t can = 0) {
    current = this;
    settings.adapters[0].name = "first";
    settings.adapters[1].name = "second";
    *static_cast<puppet_strings*>(dlsym(dlopen(PUPPET_PLUGIN, RTLD_NOW), "strings")) = {
        [](const lmr_host* host) -> void* {
          auto& puppet = has(host->name, "first") ? current->first : current->second;
          puppet.host = host;
          return puppet.on_create() ? &puppet : nullptr;
        },
        [](void* puppet) { return static_cast<Puppet*>(puppet)->on_start(); },
        [](void* puppet, const lmr_indication* indication) {
          static_cast<Puppet*>(puppet)->told.put(*indication);
          static_cast<Puppet*>(puppet)->on_indicate();
        },
        [](void* puppet) { static_cast<Puppet*>(puppet)->destroyed.put(true); }, can};
  }

  /// Holds the first puppet inside `indicate` until the promise is kept or broken.
  std::promise<void> block_first() {
    std::promise<void> release;
    first.on_indicate = [released = release.get_future().share()] { released.wait(); };
    rig.host->tell(channel, Idle{});
    first.told.take();
    return release;
  }
};

TEST_CASE_FIXTURE(Stage,
                  "when plugins are only loaded then they see their settings and never start") {
  bool started = false;
  first.on_start = [&] { return started = true; };
  {
    const auto host = Host::load(settings);
    REQUIRE(static_cast<bool>(host));
    CHECK(std::string(first.host->folder) == "/etc/iwf");
    CHECK(std::string(first.host->settings[0]->value) == "red");
    CHECK(first.host->settings[0]->line == 12);
    CHECK(first.host->settings[1] == nullptr);
    const auto can = (*host)->capabilities(AdapterId{0});
    CHECK((can.cancel && !can.talker_id && !can.duplex && !can.signals_open));
  }
  CHECK(!started);
  CHECK(first.destroyed.size() == 1);
}

TEST_CASE_FIXTURE(Stage, "when create fails in silence or throws then there is still a problem") {
  first.on_create = [] { return false; };
  second.on_create = []() -> bool { throw std::runtime_error("out of valves"); };
  const auto problems = problems_of(settings.adapters);
  REQUIRE(problems.size() == 2);
  CHECK(has(problems[0].message, "gave no reason"));
  CHECK(has(problems[1].message, "out of valves"));
}

TEST_CASE_FIXTURE(Stage, "when one plugin fails to start then all are stopped") {
  second.on_start = [] { return 1; };
  CHECK(has(rig.start(settings).value().message, "\"second\": the plugin failed to start"));
  CHECK(first.destroyed.size() == 1);
  CHECK(second.destroyed.size() == 1);
}

TEST_CASE_FIXTURE(Stage, "when a plugin logs before start then the line comes at start") {
  first.on_create = [&] { return first.host->log(first.host, LMR_LOG_WARNING, "early"), true; };
  REQUIRE(!rig.start(settings));
  CHECK(rig.event_with("adapter \"first\": early").severity == Severity::warning);
}

TEST_CASE_FIXTURE(Stage, "when a position is bad then the alert goes on without it") {
  REQUIRE(!rig.start(settings));
  for (const lmr_position position :
       {lmr_position{sizeof(lmr_position), NAN, 0}, lmr_position{sizeof(lmr_position), 0, 181},
        lmr_position{0, 1, 1}}) {
    second.send({.kind = LMR_EVENT_ALERT, .radio = 7, .ticket = 5, .position = &position});
    const auto request = rig.next<Request>();
    CHECK(request.channel.adapter == AdapterId{1});
    CHECK(request.ticket == 5);
    CHECK(!request.position);
    CHECK(rig.event_with("without its position").radio == RadioId{7});
  }
}

TEST_CASE_FIXTURE(Stage, "when a key-up makes no sense then it is refused with its ticket") {
  REQUIRE(!rig.start(settings));
  first.send({.kind = LMR_EVENT_PTT, .priority = 3, .ticket = 1});
  first.send({.kind = LMR_EVENT_PTT, .alert = 1, .ticket = 2});
  for (const std::uint64_t ticket : {1, 2}) {
    const auto result = first.told.take();
    CHECK(result.kind == LMR_INDICATION_RESULT);
    CHECK(result.ticket == ticket);
    CHECK(result.on == 0);
  }
  CHECK(rig.inputs.size() == 0);
}

TEST_CASE_FIXTURE(Stage, "when a talker is told then its ticket comes back with the open channel") {
  REQUIRE(!rig.start(settings));
  rig.host->tell(channel, Talker{alice(), 42, Priority::emergency});
  const auto talker = first.told.take();
  CHECK(talker.priority == LMR_PRIORITY_EMERGENCY);
  first.send(
      {.kind = LMR_EVENT_CHANNEL_OPEN, .talkgroup = talker.talkgroup, .ticket = talker.ticket});
  const auto open = rig.next<ChannelOpen>();
  CHECK(open.channel == channel);
  CHECK(open.ticket == 42);
}

TEST_CASE_FIXTURE(Stage, "when an event is unusable then it is dropped and reported") {
  REQUIRE(!rig.start(settings));
  first.send({.kind = 0});
  first.send({.kind = 99});
  first.send({.kind = LMR_EVENT_VOICE});
  first.send({.size = 16, .kind = LMR_EVENT_PTT, .priority = LMR_PRIORITY_EMERGENCY});
  first.host->event(first.host, nullptr);
  for (const auto* cause : {"no kind 0", "no kind 99", "no samples", "too small", "NULL"}) {
    CHECK(rig.event_with(cause).severity == Severity::error);
  }
  CHECK(rig.inputs.size() == 0);
}

TEST_CASE_FIXTURE(Stage, "when an event has fields from a later header then it is still read") {
  REQUIRE(!rig.start(settings));
  const struct {
    lmr_event event;
    std::uint64_t later;
  } grown{{.size = sizeof grown, .kind = LMR_EVENT_RELEASE, .radio = 7}, 1};
  first.host->event(first.host, &grown.event);
  CHECK(rig.next<Release>().radio == RadioId{7});
}

TEST_CASE_FIXTURE(Stage, "when a plugin was built before private lines then it works as it did") {
  // The event as it was first released, and after it whatever the plugin's memory holds.
  const struct {
    std::uint32_t size, kind, talkgroup, radio, priority, alert;
    std::uint64_t ticket;
    const void* position;
    const void* pcm;
    std::array<std::uint32_t, 4> beyond;
  } old{offsetof(lmr_event, target), 1, 101, 7, 2, 1, 5, nullptr, nullptr, {9, 9, 9, 9}};
  REQUIRE(!rig.start(settings));
  first.host->event(first.host, reinterpret_cast<const lmr_event*>(&old));
  const auto request = rig.next<Request>();
  CHECK(request.channel == channel);
  CHECK((request.priority == Priority::emergency && request.alert && request.ticket == 5));
  CHECK((!request.broadcast && !request.answer_mode));
  CHECK(rig.events.size() == 0);

  CHECK(!rig.host->carries_private_calls(channel.adapter));
  rig.host->tell(private_line, IncomingCall{alice()});
  rig.host->tell(private_line, Speech{});
  rig.host->tell(channel, Outcome{request.radio, request.action, request.ticket, true});
  struct OldIndication {
    std::uint32_t size, kind, talkgroup, radio, request, priority, on;
    std::uint64_t ticket;
    std::array<const void*, 4> user_reason_position_pcm;
  } result{};
  static_assert(sizeof result == offsetof(lmr_indication, target));
  const auto told = first.told.take();
  std::memcpy(&result, &told, sizeof result);
  CHECK((result.kind == 1 && result.talkgroup == 101 && result.radio == 7));
  CHECK((result.request == 1 && result.on == 1 && result.ticket == 5));
}

TEST_CASE_FIXTURE(Stage, "when a plugin without private calls names a target then it is reported") {
  REQUIRE(!rig.start(settings));
  first.send({.kind = LMR_EVENT_PTT, .radio = 1001, .target = 2001});
  CHECK(rig.event_with("LMR_CAN_PRIVATE_CALL").severity == Severity::error);
  CHECK(rig.inputs.size() == 0);
}

TEST_CASE("when an event's address makes no sense then it is refused or dropped") {
  Stage stage(LMR_CAN_PRIVATE_CALL);
  REQUIRE(!stage.rig.start(stage.settings));
  stage.first.send({.kind = LMR_EVENT_PTT, .talkgroup = 101, .radio = 1001, .target = 2001});
  const auto refusal = stage.first.told.take();
  CHECK((refusal.on == 0 && refusal.line_radio == 1001 && refusal.target == 2001));
  stage.first.send({.kind = LMR_EVENT_HANG_UP, .talkgroup = 101});
  CHECK(stage.first.told.take().request == LMR_EVENT_HANG_UP);
  stage.first.send({.kind = LMR_EVENT_RELEASE, .talkgroup = 101, .target = 2001});
  stage.first.send({.kind = LMR_EVENT_LOCATION, .radio = 1001});
  const lmr_position nowhere{sizeof nowhere, 91, 0};
  stage.first.send({.kind = LMR_EVENT_LOCATION, .radio = 1001, .position = &nowhere});
  for (const auto* cause : {"refused: it has both", "no target", "dropped: it has both",
                            "no position", "location dropped"}) {
    CHECK(stage.rig.event_with(cause).severity == Severity::error);
  }
  CHECK(stage.rig.inputs.size() == 0);
}

TEST_CASE("when an answer mode is unknown then the private call goes on without it") {
  Stage stage(LMR_CAN_PRIVATE_CALL);
  REQUIRE(!stage.rig.start(stage.settings));
  stage.first.send({.kind = LMR_EVENT_PTT, .radio = 1001, .target = 2001, .answer_mode = 4});
  CHECK(!stage.rig.next<Request>().answer_mode);
  CHECK(stage.rig.event_with("no mode 4").severity == Severity::warning);
  stage.rig.host->tell(private_line, Talker{alice()});
  CHECK(stage.first.told.take().radio == 2001);
}

TEST_CASE_FIXTURE(Stage, "when indicate throws then it is reported and delivery goes on") {
  first.on_indicate = [] { throw std::runtime_error("no carrier"); };
  REQUIRE(!rig.start(settings));
  rig.host->tell(channel, Idle{});
  rig.host->tell(channel, Idle{});
  rig.host->stop(60s);
  CHECK(first.told.size() == 2);
  CHECK(rig.event_with("no carrier").severity == Severity::error);
}

TEST_CASE_FIXTURE(Stage, "when a plugin blocks then others go on, and only its speech is dropped") {
  REQUIRE(!rig.start(settings));
  auto release = block_first();
  rig.host->tell(channel, AlertChange{alice(), true});
  for (std::size_t i = 0; i < 2 * Outbox::capacity; ++i) rig.host->tell(channel, Speech{});
  CHECK(has(rig.event_with("not keeping up").text, "and 0 other"));
  rig.host->tell({AdapterId{1}, Talkgroup{5}}, Idle{});
  CHECK(second.told.take().talkgroup == 5);

  release.set_value();
  rig.host->stop(60s);
  CHECK(first.told.size() == Outbox::capacity);
  CHECK(first.told.take().kind == LMR_INDICATION_ALERT);
  CHECK(first.destroyed.size() == 1);
}

TEST_CASE_FIXTURE(Stage,
                  "when a plugin is stuck at stop then it is left behind and heard no more") {
  settings.adapters.pop_back();
  REQUIRE(!rig.start(settings));
  auto release = block_first();
  rig.host->tell(channel, Idle{});
  rig.host->stop(1ms);
  CHECK(rig.event_with("1 indications were not delivered").severity == Severity::error);
  rig.host.reset();

  first.send({.kind = LMR_EVENT_ALERT});
  CHECK(rig.inputs.size() + rig.events.size() == 0);
  release.set_value();
  CHECK(first.destroyed.take());
}

}  // namespace
}  // namespace iwf::radio::test
