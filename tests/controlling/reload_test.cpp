// A new configuration under a running gateway, in both roles.
#include <fmt/format.h>

#include "iwf/gateway/merge.hpp"
#include "tests/controlling/home.hpp"
#include "tests/support/fake_store.hpp"

namespace iwf::test {
namespace {

struct Reloaded : Home {
  using Home::Home;

  /// The file.
  Settings file = settings;
  std::function<bool()> may_go_on;

  GroupSettings& entry(unsigned number) {
    return *std::ranges::find(file.groups, radio::Channel{{}, Talkgroup{number}},
                              &GroupSettings::channel);
  }
  void strike(unsigned number) {
    std::erase_if(file.groups,
                  [&](const auto& one) { return one.channel.talkgroup == Talkgroup{number}; });
  }
  void strike(const std::string& name) {
    std::erase_if(file.users, [&](const UserSettings& one) { return one.id == user(name); });
    for (GroupSettings& one : file.groups) {
      std::erase(one.members, user(name));
      std::erase(one.affiliated, user(name));
    }
  }
  /// "applied | waiting | needs a restart".
  std::string reload() {
    Merged merged = merge(settings, file, gateway);
    settings = std::move(merged.settings);
    may_go_on = merged.may_go_on;
    gateway.follow_settings();
    const ReloadReport& report = merged.report;
    return fmt::format("{} | {} | {}", fmt::join(report.applied, "; "),
                       fmt::join(report.waiting, "; "), fmt::join(report.needs_restart, "; "));
  }
  void bye_all() {
    for (const auto& request : std::exchange(stack.sent, {})) request->reply({.status = 200});
  }
};

}  // namespace

TEST_CASE_FIXTURE(Reloaded,
                  "when nothing has changed then calls and states stay and nothing is sent") {
  key(1001, emergency, true);
  accept_all();
  talkgroup = fire;
  call(1002, emergency, true);
  told.clear();
  CHECK(reload() == " |  | ");
  CHECK((silent() && told.empty() && group().call && gateway.incidents().size() == 4));
}

TEST_CASE_FIXTURE(Reloaded, "when a group is added then it serves at once") {
  file.groups.push_back(
      {GroupId(user("new")), PeerId{}, GroupType::chat, {{}, Talkgroup{7}}, true});
  CHECK(reload() == "groups added: " + user("new").str() + " |  | ");
  time.advance(1s);
  CHECK(accept_next()->info().request_uri == Uri(user("new")));
  talkgroup = 7;
  key(1001);
  CHECK(results() == "1001 ptt accepted");

  SUBCASE("and when it is removed then its silent chat is left") {
    strike(7);
    CHECK(reload() == "groups removed: " + user("new").str() + " |  | ");
    next(Method::bye)->reply({.status = 200});
    time.advance(1min);
    key(1001);
    CHECK((silent() && results() == "1001 ptt refused" && gateway.radios().empty()));
  }
}

TEST_CASE_FIXTURE(Reloaded,
                  "when a group that calls for help is removed then it stays until that is over") {
  talkgroup = fire;
  ask(1001, Action::alert);
  strike(fire);
  // Another group is to have its talkgroup.
  entry(ops).channel.talkgroup = Talkgroup{fire};
  CHECK(reload().find(" | group " + user("fire").str() + ", until") != std::string::npos);
  CHECK(!may_go_on());
  accept_next(Method::message);
  CHECK((!may_go_on() && group_id() == GroupId(user("fire"))));
  ask(1001, Action::cancel_alert);
  accept_next(Method::message);
  CHECK(may_go_on());
  reload();
  CHECK((group_id() == GroupId(user("ops")) && settings.groups.size() == 3));
}

TEST_CASE_FIXTURE(Reloaded,
                  "when a group with a call moves to another home then the call ends first") {
  talkgroup = fire;
  const auto dialog = call(1001);
  entry(fire).home.reset();
  reload();
  CHECK((group().role == "participating" && group().call && !may_go_on()));
  hang_up(dialog);
  CHECK(may_go_on());
  reload();
  CHECK(group().role == "controlling");
}

TEST_CASE_FIXTURE(Reloaded, "when a member is added during an emergency then it is brought in") {
  key(1001, emergency, true);
  accept_all();
  file.users.push_back({user("frank")});
  entry(rescue).members.push_back(user("frank"));
  entry(rescue).affiliated.push_back(user("frank"));
  reload();
  CHECK(to("frank", Method::invite)->info().emergency == true);
}

TEST_CASE_FIXTURE(Reloaded,
                  "when a member is taken out then it is hung up on, but not in an emergency") {
  join({"alice", "bob"});
  key(1001, emergency);
  accept_all();
  strike("bob");
  CHECK(reload().find("since it loses a member") != std::string::npos);
  CHECK(silent());
  CHECK(reload().find("since it loses a member") != std::string::npos);
  ask(1001, Action::cancel_emergency);
  CHECK(accept_all().find("bob re-INVITE") != std::string::npos);
  CHECK(may_go_on());
  reload();
  CHECK(next(Method::bye)->dialog == dialogs["bob"]);
  dialogs.erase("bob");
  CHECK(invite("bob")->status() == 403);
  CHECK(group().call);

  SUBCASE("and it can be put back") {
    file = home_settings();
    reload();
    CHECK(invite("bob")->status() == 200);
  }
}

TEST_CASE_FIXTURE(Reloaded, "when rights change then the next request is weighed by them") {
  join({"dave"});
  CHECK(invite("dave", {.emergency = true}, emergency)->status() == 403);
  file.users[3].profile = file.users[0].profile;
  CHECK(reload() == "[[user]] |  | ");
  CHECK(invite("dave", {.emergency = true}, emergency)->status() == 200);
}

TEST_CASE_FIXTURE(Reloaded,
                  "when a group moves to another talkgroup then those who affiliated still are") {
  join({"erin"});
  entry(rescue).channel.talkgroup = Talkgroup{talkgroup = 9};
  reload();
  bye_all();
  ask(1001, Action::alert);
  CHECK(accept_all().find("erin MESSAGE") != std::string::npos);
}

TEST_CASE_FIXTURE(Reloaded, "when a radio's ID changes then its alert is ended under the old one") {
  talkgroup = fire;
  ask(1001, Action::alert);
  accept_next(Method::message);
  file.radios["lmr.example"][RadioId{1001}] = {"Engine 1", *McpttId::parse("sip:e1@lmr.example")};
  CHECK(reload().starts_with(" | all radios, until radio 1001"));
  ask(1001, Action::cancel_alert);
  CHECK(!may_go_on());
  CHECK(accept_next(Method::message)->info().calling_user == radio_id(1001));
  CHECK(may_go_on());
  CHECK(reload() == "[[radio]] |  | ");
  ask(1001, Action::alert);
  CHECK(accept_next(Method::message)->info().calling_user.value().user() == "e1");
  CHECK(gateway.incidents().at(0).name == "Engine 1");
}

TEST_CASE_FIXTURE(Reloaded,
                  "when a change needs a restart then it is named and the rest is taken") {
  file.media_ports = {30000, 30999};
  file.timers.talk_limit = 5s;
  file.timers.alert_repeat = 5s;
  file.peers.insert(file.peers.begin(), {.name = "spare"});
  for (UserSettings& one : file.users) one.peer = PeerId{1};
  entry(fire).home = entry(ops).home = PeerId{1};
  CHECK(reload() == "timers.alert_repeat |  | media.ports; timers.talk_limit; peer spare is new");
  CHECK((settings.media_ports.first == 20000 && settings.timers.alert_repeat == 5s &&
         settings.peers.size() == 1));

  entry(fire).home = PeerId{0};
  strike(ops);
  CHECK(reload().find("all groups, users and radios, since they rest on peer spare") !=
        std::string::npos);
  CHECK(settings.groups == home_settings().groups);
}

TEST_CASE("when a group with a stored alert comes back then the alert does too") {
  FakeStore store;
  {
    Home first(home_settings(), fire, &store);
    first.ask(1001, Action::alert);
    first.time.advance(0s);
    store.write();
  }
  Settings without = home_settings();
  without.groups.erase(without.groups.begin());
  Reloaded second(without, fire, &store);
  second.gateway.restore(store.crash());
  CHECK(second.gateway.alarms().size() == 1);
  second.file = home_settings();
  second.reload();
  second.time.advance(0s);
  CHECK(second.next(Method::message)->info().alert == true);
  CHECK(second.gateway.alarms().empty());
}

}  // namespace iwf::test
