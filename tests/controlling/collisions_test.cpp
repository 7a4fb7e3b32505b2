// A call for help that meets another request, a rule of normal calls or a shortage of ports.
#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE(
    "when a waiting caller sends an emergency INVITE then the old decision does not answer it") {
  Home home(home_settings([](Settings&, GroupSettings& group) { group.calls.least_members = 2; }),
            medics);
  home.invite("alice");
  home.dialogs.clear();
  const auto urgent = home.invite("alice", {.emergency = true});
  home.accept_all();
  urgent->prack();
  home.accept(home.next(Method::update));
  CHECK(urgent->status() == 200);
  CHECK(home.priorities() == "emergency");
}

TEST_CASE("when a waiting caller repeats its INVITE then the call goes on") {
  Home home(home_settings([](Settings&, GroupSettings& group) { group.calls.least_members = 2; }),
            medics);
  home.invite("alice");
  home.dialogs.clear();
  CHECK(home.invite("alice")->status() == 200);
  CHECK(home.accept_all() == "bob INVITE, carol INVITE, dave INVITE");
  CHECK(home.group().call);
}

TEST_CASE("when a rule would end the call while an emergency is corrected then it is raised") {
  Home home(home_settings([](Settings&, GroupSettings& group) {
    group.calls.ends_with_initiator = true;
    group.calls.limit = 10s;
  }));
  home.join({"alice", "bob"});
  home.time.advance(9s);
  const auto urgent = home.invite("bob", {.emergency = true});
  SUBCASE("the initiator leaves") {
    home.leave("alice");
  }
  SUBCASE("the call reaches its limit") {
    home.time.advance(1s);
  }
  urgent->prack();
  CHECK(urgent->status() == 200);
  CHECK(home.priorities() == "emergency");
}

TEST_CASE("when another starts the call during a correction then it is that one's call") {
  Home home(home_settings([](Settings&, GroupSettings& group) {
              group.calls.ends_with_initiator = true;
              group.calls.may_not_start = {user("carol")};
            }),
            medics);
  const auto first = home.invite("alice", {.emergency = true});
  CHECK(refused_with(home.invite("carol"), 403, WarningCode::may_not_start));
  home.join({"bob"});
  CHECK(home.to("dave", Method::invite)->info().calling_user == user("bob"));
  first->cancel();
  CHECK(home.group().call);
}

TEST_CASE_FIXTURE(Home,
                  "when a request takes effect but its 200 cannot go then its sender is told") {
  join({"alice"});
  key(1001, emergency);
  accept_all();
  const auto cancel = invite("alice", {.emergency = false}, emergency);
  time.advance(settings.timers.emergency_wait);
  cancel->cancel();
  CHECK(group().emergency == "no-emergency");
  CHECK(to("alice", Method::invite)->info().emergency == false);
}

TEST_CASE(
    "when a normal call is declined after it became an emergency then the member is invited") {
  Home home(home_settings(), medics);
  home.key(1001);
  const auto ringing = home.to("alice", Method::invite);
  home.key(1001, emergency);
  ringing->reply({.status = 486});
  const auto urgent = home.to("alice", Method::invite);
  CHECK(urgent->info().emergency == true);
  home.accept_all();
  home.accept_all();
  urgent->reply({.status = 486});
  CHECK(home.silent());
}

TEST_CASE_FIXTURE(Home,
                  "when all have left an emergency chat then its radio's key-up recalls them") {
  key(1001, emergency);
  accept_all();
  for (const char* name : {"alice", "bob", "carol", "dave"}) leave(name);
  key(1001, emergency);
  CHECK(accept_all() == "alice INVITE, bob INVITE, carol INVITE, dave INVITE");
}

TEST_CASE_FIXTURE(Home,
                  "when an alert affiliates a member during an emergency then it is invited") {
  key(1001, emergency);
  accept_all();
  message("erin", {.alert = true});
  CHECK(to("erin", Method::invite)->info().emergency == true);
}

TEST_CASE_FIXTURE(Home, "when a member stays without ports then it still gets all the news") {
  ports.capacity = 3;
  key(1001, emergency);
  to("dave", Method::message)->reply({.status = 503});
  accept_all();
  time.advance(1s);
  CHECK(accept_all() == "dave MESSAGE");
  time.advance(1min);
  CHECK(silent());
  ask(1002, Action::alert);
  CHECK(to("dave", Method::message)->info().alert == true);
}

TEST_CASE_FIXTURE(Home,
                  "when a member that missed an emergency's end raises a peril then it is told") {
  join({"alice"});
  key(1001, emergency);
  accept_all();
  ask(1001, Action::cancel_emergency);
  to("alice", Method::invite)->reply({.status = 503});
  CHECK(invite("alice", {.imminent_peril = true}, peril)->status() == 200);
  time.advance(1s);
  const Info told_now = to("alice", Method::invite)->info();
  CHECK((told_now.emergency == false && told_now.imminent_peril == true));
}

}  // namespace iwf::test
