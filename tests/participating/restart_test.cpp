// What is acknowledged is stored first, and what is stored is taken up again.
#include "tests/support/fake_store.hpp"
#include "tests/support/rig.hpp"

namespace iwf::test {
namespace {

struct Lives {
  FakeStore store;
  std::optional<Rig> rig{std::in_place, usual_settings(), &store};

  void write() {
    rig->time.advance(0s);
    store.write();
  }
  void restart() {
    rig.emplace(usual_settings(), &store);
    rig->gateway.restore(store.crash());
  }
};

}  // namespace

TEST_CASE_FIXTURE(Lives, "when a radio alerts then the request goes at once and the result waits") {
  rig->ask(1001, Action::alert);
  rig->accept_next(Method::message);
  rig->time.advance(1s);
  CHECK(rig->results().empty());
  write();
  CHECK(rig->results() == "1001 alert accepted");
}

TEST_CASE_FIXTURE(Lives, "when the peer raises an emergency then its 200 waits for the disk") {
  const auto invite = rig->invite_from_home({.emergency = true, .alert = true});
  rig->time.advance(1s);
  CHECK((invite->status() == 0 && rig->priorities() == "emergency"));
  write();
  CHECK(invite->status() == 200);

  restart();
  CHECK(rig->priorities() == "emergency");
  CHECK(rig->alerts() == "+alice");
  const auto rejoin = rig->next(Method::invite);
  CHECK((rejoin->headers.priority == emergency && !rejoin->info().has_indication()));
  CHECK(rejoin->info().calling_user == gateway_id());
  rejoin->reply({.status = 503});
  rig->time.advance(4s);
  rig->accept_next();
  CHECK((rig->group().call && rig->results().empty()));
}

TEST_CASE_FIXTURE(Lives, "when the disk hangs then answers go on, and an alarm shows") {
  const auto message = rig->notify({.alert = true});
  rig->time.advance(2s);
  CHECK(message->status() == 200);
  CHECK(rig->gateway.alarms().at(0).name == "journal delay");
  write();
  CHECK(rig->gateway.alarms().empty());
}

TEST_CASE_FIXTURE(Lives, "when a call for help is undelivered then a restart sends it") {
  rig->ask(1001, {.priority = emergency, .alert = true, .position = somewhere()});
  rig->next(Method::invite)->reply({.status = 503});
  CHECK(rig->gateway.alarms().size() == 1);
  write();
  SUBCASE("after a crash") {}
  SUBCASE("after a clean stop") {
    rig->gateway.shut_down();
    write();
    CHECK(rig->results().empty());
  }
  restart();
  const auto invite = rig->accept_next();
  CHECK((invite->info().alert == true && invite->info().calling_user == radio_id(1001)));
  CHECK(invite->body.location.value().position == somewhere());
  write();
  CHECK(rig->results() == "1001 ptt accepted");
}

TEST_CASE_FIXTURE(Lives, "when a radio's emergency was granted then a restart brings its call up") {
  rig->call(1001, emergency, true);
  write();
  restart();
  CHECK(rig->radio(1001).alert == "emergency-alert-initiated");
  CHECK(rig->radio(1001).emergency_state);
  CHECK(rig->accept_next()->info().emergency == true);

  rig->ask(1001, {.action = Action::cancel_emergency, .alert = true});
  rig->accept_next();
  write();
  CHECK(store.crash().groups.at(0).blank());
}

TEST_CASE_FIXTURE(Lives,
                  "when a cancel was under way then after a restart it ends no newer emergency") {
  rig->call(1001, emergency);
  rig->ask(1001, Action::cancel_emergency);
  write();
  restart();
  CHECK(!rig->accept_next(Method::invite)->info().has_indication());
  write();
  CHECK(rig->results().starts_with("1001 cancel_emergency refused"));
  CHECK((rig->silent() && rig->group().emergency == "in-progress"));
  CHECK(store.crash().groups.at(0).undelivered.empty());
}

TEST_CASE_FIXTURE(Lives, "when an alert's cancel was under way then a restart sends it") {
  rig->ask(1001, Action::alert);
  rig->accept_next(Method::message);
  rig->ask(1001, Action::cancel_alert);
  write();
  restart();
  CHECK(rig->accept_next(Method::message)->info().alert == false);
  write();
  CHECK(store.crash().groups.at(0).blank());
}

TEST_CASE_FIXTURE(Rig, "when the radios were told of their own alert then they are told its end") {
  notify({.calling_user = radio_id(1001), .alert = true});
  ask(1001, Action::cancel_alert);
  SUBCASE("by the answer") {}
  SUBCASE("by the peer's news") {
    notify({.calling_user = radio_id(1001), .alert = false});
  }
  accept_next(Method::message);
  CHECK(alerts() == "+1001 -1001");
}

TEST_CASE_FIXTURE(Lives, "when calls are ordinary then nothing is written") {
  rig->hang_up(rig->call(1001));
  rig->time.advance(0s);
  CHECK(store.pending() == 0);
  CHECK(rig->results() == "1001 ptt accepted");
}

TEST_CASE_FIXTURE(Rig, "when an adapter returns then it is told what stands and what has ended") {
  notify({.emergency = true, .alert = true});
  gateway.on_radio(radio::LinkState{{}, false});
  CHECK(gateway.alarms().size() == 1);
  notify({.emergency = false, .alert = false});
  notify({.calling_user = user("bob"), .alert = true});
  told.clear();
  gateway.on_radio(radio::LinkState{{}, true});
  CHECK(priorities() == "normal");
  CHECK(alerts() == "+bob -alice");
  CHECK(gateway.alarms().empty());
}

TEST_CASE_FIXTURE(Rig, "when a floor request goes unanswered then a lost dialog is found out") {
  call(1001);
  gateway.on_sign({{}, Talkgroup{fire}}, sign::Unanswered{});
  next(Method::invite)->reply({.status = 481});
  CHECK(!group().call);
}

}  // namespace iwf::test
