// What the controlling function sends: TS 24.379 6.3.1.3, 10.1.6.2.2 and 10.1.6.3.2.1.
#include "tests/support/rig.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Rig, "when the peer invites then it is answered at once and the radios hear it") {
  const auto invite = invite_from_home({.emergency = true, .alert = true});
  REQUIRE(invite->status() == 200);
  CHECK(mcptt::read_media(invite->last().body.sdp.value())->floor);
  CHECK(take<radio::CallChange>().at(0).user == user("alice"));
  CHECK(priorities() == "emergency");
  CHECK(alerts() == "+alice");

  CHECK(reinvite(invite->dialog, from_home({.emergency = false, .alert = false}))->status() == 200);
  CHECK(priorities() == "normal");
  CHECK(alerts() == "-alice");
  hang_up(invite->dialog);
  CHECK(!take<radio::CallChange>().at(0).active);
}

TEST_CASE_FIXTURE(Rig, "when several radios are invited to one call then the radios hear it once") {
  std::vector<DialogPtr> dialogs;
  for (const unsigned radio : {1001, 1002}) {
    const auto invite =
        invite_from_home({.request_uri = Uri(radio_id(radio)), .emergency = true, .alert = true});
    CHECK(invite->status() == 200);
    dialogs.push_back(invite->dialog);
  }
  CHECK(told.size() == 3);
  hang_up(dialogs[1]);
  CHECK(group().call);
  ask(1005, Action::cancel_emergency);
  CHECK(next(Method::invite)->dialog == dialogs[0]);
}

TEST_CASE_FIXTURE(Rig, "when a call ends then the group's states stay") {
  hang_up(invite_from_home({.emergency = true, .alert = true})->dialog);
  invite_from_home();
  CHECK(group().emergency == "in-progress");
  CHECK(group().alerts.size() == 1);
}

TEST_CASE_FIXTURE(Rig, "when the peer upgrades and cancels then each change is told once") {
  const auto dialog = call(1001);
  for (const Info& info :
       {Info{.imminent_peril = true}, Info{.imminent_peril = true},
        Info{.emergency = false, .imminent_peril = false}, Info{.imminent_peril = true},
        Info{.emergency = true, .alert = false, .imminent_peril = false}, Info{},
        Info{.emergency = false}}) {
    CHECK(reinvite(dialog, from_home(info))->status() == 200);
  }
  CHECK(priorities() == "imminent_peril normal imminent_peril emergency normal");
}

TEST_CASE_FIXTURE(Rig, "when a MESSAGE ends the peril then the radios are told and it gets 200") {
  hang_up(call(1001, peril));
  CHECK(notify({.request_uri = Uri(radio_id(7)), .imminent_peril = false})->status() == 404);
  CHECK(group().imminent_peril == "in-progress");
  CHECK(notify({.request_uri = Uri(radio_id(1001)), .imminent_peril = false})->status() == 200);
  CHECK(priorities() == "normal");
  CHECK(radio(1001).imminent_peril_call == "imminent-peril-gc-capable");
}

TEST_CASE_FIXTURE(Rig, "when an alert is notified then the radios learn who and where") {
  stack.give({Method::message, {}, {{}, from_home({.alert = true}), {{.position = somewhere()}}}},
             settings.participating_psi);
  CHECK(take<radio::AlertChange>().at(0).position == somewhere());
  notify({.emergency = true, .alert = false});
  CHECK(group().alerts == std::vector{user("alice")});
  notify({.calling_user = user("bob"), .alert = false});
  CHECK(alerts().empty());
  notify({.calling_user = user("bob"), .alert = false, .originated_by = user("alice")});
  CHECK(alerts() == "-alice");
}

TEST_CASE_FIXTURE(Rig, "when a user alerts again later then the radios hear it again, once") {
  for (int press = 0; press < 2; ++press) {
    notify({.request_uri = Uri(radio_id(1001)), .alert = true});
    notify({.request_uri = Uri(radio_id(1002)), .alert = true});
    CHECK(alerts() == "+alice");
    time.advance(settings.timers.alert_repeat);
  }
}

TEST_CASE_FIXTURE(Rig, "when a dispatcher ends a radio's emergency and alert then MES clears") {
  const auto dialog = call(1001, emergency, true);
  reinvite(dialog,
           from_home({.emergency = false, .alert = false, .originated_by = radio_id(1001)}));
  CHECK(alerts() == "-1001");
  CHECK(radio(1001).alert == "no-alert");
  CHECK(radio(1001).emergency_call == "emergency-gc-capable");
  CHECK(!radio(1001).emergency_state);
}

TEST_CASE_FIXTURE(Rig, "when a MESSAGE is of another kind then it gets 403") {
  const auto unlisted = notify({});
  CHECK(unlisted->status() == 403);
  CHECK(!unlisted->last().headers.warns(mcptt::WarningCode::function_not_allowed));
  const auto unserved = notify({.procedure = "group-selection-change-request"});
  CHECK(unserved->status() == 403);
  CHECK(unserved->last().headers.warns(mcptt::WarningCode::function_not_allowed));
}

TEST_CASE("when a request is not for us or not usable then it is refused and changes nothing") {
  auto settings = usual_settings();
  settings.peers.push_back({.name = "other", .affiliate = false});
  Rig rig(settings);
  Request invite{Method::invite, {}, {peer_sdp(), rig.from_home({.emergency = true})}};
  Uri target = settings.participating_psi;
  PeerId sender{};
  int status = 404;
  Info& info = invite.body.info.value();
  SUBCASE("unknown user") {
    info.request_uri = Uri(radio_id(7));
  }
  SUBCASE("unknown group") {
    info.calling_group = GroupId(user("nobody"));
  }
  SUBCASE("unknown Request-URI") {
    target = Uri(user("nobody"));
  }
  SUBCASE("no group") {
    info.calling_group.reset();
    status = 400;
  }
  SUBCASE("not the group's home") {
    sender = PeerId{1};
    status = 403;
  }
  SUBCASE("no AMR-WB") {
    invite.body.sdp.value().streams.at(0).attributes.clear();
    status = 488;
  }
  CHECK(rig.stack.give(invite, target, sender)->status() == status);
  CHECK(rig.told.empty());
  CHECK(rig.ports.in_use == 0);
}

TEST_CASE_FIXTURE(Rig, "when no ports are free then the radios still learn of the emergency") {
  ports.capacity = 0;
  const auto invite = invite_from_home({.emergency = true});
  CHECK((invite->status() == 500 && invite->last().headers.retry_after));
  CHECK(priorities() == "emergency");
}

}  // namespace iwf::test
