// Starting, joining and upgrading calls: TS 24.379 10.1.1.2.1.1 and .3, 10.1.2.2.1.1 and .4.
#include "tests/support/rig.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Rig, "when a radio keys up then the INVITE is a participating function's") {
  auto type = mcptt::SessionType::prearranged;
  SUBCASE("prearranged") {}
  SUBCASE("chat") {
    talkgroup = ops;
    type = mcptt::SessionType::chat;
  }
  key(1001);
  const auto invite = next(Method::invite);
  CHECK(invite->route.to == settings.peers[0].controlling_psi);
  CHECK(invite->headers.asserted_identity == settings.participating_psi);
  CHECK((invite->headers.accepts_mcptt && invite->headers.accepts_icsi));
  CHECK((invite->headers.contact && !invite->headers.contact->focus));
  CHECK((invite->headers.supported.timer && invite->headers.supported.reliable));
  CHECK(invite->headers.session_expires.value().refresher ==
        signalling::SessionExpires::Refresher::unstated);
  CHECK(invite->headers.priority == normal);
  CHECK(invite->info().session_type == type);
  CHECK(invite->info().request_uri == Uri(group_id()));
  CHECK(invite->info().calling_user == radio_id(1001));
  CHECK(!invite->info().has_indication());
  const auto media = mcptt::read_media(invite->body.sdp.value());
  CHECK((media->speech.port == 20000 && media->floor.value().port == 20002));

  CHECK(results().empty());
  CHECK(!group().call);
  accept(invite);
  CHECK(invite->acknowledged);
  CHECK(results() == "1001 ptt accepted");
  CHECK(group().call);
}

TEST_CASE_FIXTURE(Rig, "when the call is up then a key-up is accepted with no request") {
  call(1001);
  key(1002);
  CHECK(results() == "1002 ptt accepted");
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when an emergency call is asked for then it is pending until the 2xx") {
  SUBCASE("prearranged") {}
  SUBCASE("chat") {
    talkgroup = ops;
  }
  ask(1001, {.priority = emergency, .alert = true, .position = somewhere()});
  const auto invite = next(Method::invite);
  CHECK(invite->headers.priority == emergency);
  CHECK((invite->info().emergency == true && invite->info().alert == true));
  CHECK(!invite->info().imminent_peril);
  CHECK(invite->body.location.value().position == somewhere());
  CHECK(group().emergency == "confirm-pending");
  CHECK(group().undelivered == 1);
  CHECK(radio(1001).emergency_call == "emergency-call-requested");
  CHECK(radio(1001).alert == "emergency-alert-confirm-pending");
  invite->reply({.status = 183});
  CHECK(told.empty());

  accept(invite);
  CHECK(priorities() == "emergency");
  CHECK(results() == "1001 ptt accepted");
  CHECK(group().emergency == "in-progress");
  CHECK(group().alerts == std::vector{radio_id(1001)});
  CHECK(radio(1001).emergency_call == "emergency-call-granted");
  CHECK(radio(1001).alert == "emergency-alert-initiated");
}

TEST_CASE_FIXTURE(Rig, "when a peril call is asked for then it is pending until the 2xx") {
  SUBCASE("prearranged") {}
  SUBCASE("chat") {
    talkgroup = ops;
  }
  key(1001, peril);
  const auto invite = next(Method::invite);
  CHECK(invite->headers.priority == peril);
  CHECK(invite->info().imminent_peril == true);
  CHECK((!invite->info().emergency && !invite->info().alert));
  CHECK(group().imminent_peril == "confirm-pending");
  CHECK(radio(1001).imminent_peril_call == "imminent-peril-call-requested");
  accept(invite);
  CHECK(priorities() == "imminent_peril");
  CHECK(group().imminent_peril == "in-progress");
  CHECK(radio(1001).imminent_peril_call == "imminent-peril-call-granted");
}

TEST_CASE("when a call or upgrade is refused then the states revert and the radio is told") {
  for (const int status : {302, 403, 404, 486, 488, 603}) {
    for (const auto priority : {peril, emergency}) {
      for (const bool upgrade : {false, true}) {
        Rig rig;
        if (upgrade) rig.call(1002);
        rig.key(1001, priority, true);
        rig.next(Method::invite)->reply({.status = status});
        CHECK(rig.results() == "1001 ptt refused");
        CHECK(rig.priorities().empty());
        CHECK(rig.group().call == upgrade);
        CHECK(rig.group().emergency == "no-emergency");
        CHECK(rig.group().imminent_peril == "no-imminent-peril");
        CHECK(rig.radio(1001).emergency_call == "emergency-gc-capable");
        CHECK(rig.radio(1001).imminent_peril_call == "imminent-peril-gc-capable");
        CHECK(rig.radio(1001).alert == "no-alert");
        CHECK(!rig.radio(1001).emergency_state);
        rig.time.advance(1min);
        CHECK(rig.silent());
      }
    }
  }
}

TEST_CASE_FIXTURE(Rig, "when a call is upgraded then each re-INVITE names the radio that acted") {
  SUBCASE("prearranged") {}
  SUBCASE("chat") {
    talkgroup = ops;
  }
  const auto dialog = call(1001);
  key(1002, peril);
  auto upgrade = accept_next();
  CHECK(upgrade->dialog == dialog);
  CHECK((upgrade->headers.contact && upgrade->body.sdp && upgrade->headers.priority == peril));
  CHECK(upgrade->info().calling_user == radio_id(1002));

  key(1003, emergency);
  upgrade = next(Method::invite);
  CHECK(upgrade->headers.priority == emergency);
  CHECK(upgrade->info().calling_user == radio_id(1003));
  CHECK((upgrade->info().emergency == true && upgrade->info().alert == false));
  CHECK(group().imminent_peril == "in-progress");
  accept(upgrade);
  CHECK(priorities() == "imminent_peril emergency");
  CHECK(group().imminent_peril == "no-imminent-peril");
  CHECK(radio(1002).imminent_peril_call == "imminent-peril-gc-capable");
}

TEST_CASE_FIXTURE(Rig, "when the group's state stands then a new call has its Resource-Priority") {
  for (const auto priority : {peril, emergency}) {
    hang_up(call(1001, priority));
    key(1002);
    const auto invite = accept_next();
    CHECK(invite->headers.priority == priority);
    CHECK(!invite->info().has_indication());
    hang_up(invite->dialog);
  }
}

TEST_CASE_FIXTURE(Rig, "when the group is in emergency then a peril is not indicated") {
  const auto dialog = call(1001, emergency);
  key(1002, peril);
  CHECK(results() == "1002 ptt accepted");
  hang_up(dialog);
  key(1002, peril);
  const auto invite = accept_next();
  CHECK((invite->headers.priority == emergency && !invite->info().has_indication()));
  CHECK(group().imminent_peril == "no-imminent-peril");
}

TEST_CASE_FIXTURE(Rig, "when a radio's alert is outstanding then its key-ups are emergency calls") {
  ask(1001, Action::alert);
  accept_next(Method::message);
  talkgroup = ops;
  key(1001);
  const auto invite = next(Method::invite);
  CHECK(invite->info().emergency == true);

  invite->reply({.status = 403});
  key(1001);
  CHECK(!next(Method::invite)->info().has_indication());
}

TEST_CASE_FIXTURE(Rig, "when a 2xx grants only a part then only that part is confirmed") {
  key(1001, emergency, true);
  const auto invite = next(Method::invite);
  const Info partial{.emergency = true, .alert = false};
  SUBCASE("in its body") {
    accept(invite, with_info(200, partial));
  }
  SUBCASE("by warning 149, before the INFO") {
    accept(invite, signalling::refusal(200, mcptt::WarningCode::info_pending));
  }
  SUBCASE("by an INFO") {
    accept(invite);
    CHECK(stack.give({Method::info, {}, {.info = partial}}, invite->dialog)->status() == 200);
    CHECK(alerts() == "-1001");
  }
  CHECK(results() == "1001 ptt accepted");
  CHECK(group().emergency == "in-progress");
  CHECK(group().alerts.empty());
  CHECK(radio(1001).alert == "no-alert");
}

TEST_CASE_FIXTURE(Rig,
                  "when a peril is answered with an emergency then the group is in emergency") {
  key(1001, peril);
  Info answer{.imminent_peril = false};
  SUBCASE("to an INVITE") {
    answer.emergency = true;
  }
  SUBCASE("to a re-INVITE") {}
  accept(next(Method::invite), with_info(200, answer));
  CHECK(results() == "1001 ptt accepted");
  CHECK(priorities() == "emergency");
  CHECK(group().imminent_peril == "no-imminent-peril");
  CHECK(radio(1001).imminent_peril_call == "imminent-peril-gc-capable");
}

TEST_CASE_FIXTURE(Rig, "when a 2xx denies the emergency then the radio is not acknowledged") {
  key(1001, emergency);
  accept(next(Method::invite), with_info(200, {.emergency = false}));
  CHECK(results() == "1001 ptt refused");
  CHECK(group().emergency == "no-emergency");
}

TEST_CASE_FIXTURE(Rig, "when a 403 grants the alert then the alert stands") {
  key(1001, emergency, true);
  next(Method::invite)->reply(with_info(403, {.emergency = false, .alert = true}));
  CHECK(results() == "1001 ptt refused");
  CHECK(radio(1001).alert == "emergency-alert-initiated");
  CHECK(group().alerts == std::vector{radio_id(1001)});
}

TEST_CASE("when send_as leaves the role out then no request has Resource-Priority") {
  auto settings = usual_settings();
  settings.participating_sends_priority = false;
  Rig rig(settings);
  rig.key(1001, emergency);
  CHECK(!rig.accept_next()->headers.priority);
  rig.ask(1001, Action::cancel_emergency);
  CHECK(!rig.accept_next()->headers.priority);
}

TEST_CASE_FIXTURE(Rig, "when a radio has no MCPTT ID then only its calls for help pass") {
  key(7);
  ask(7, Action::cancel_emergency);
  for (const auto& outcome : take<radio::Outcome>()) CHECK(outcome.reason.starts_with("141 "));
  CHECK(silent());

  key(7, emergency);
  CHECK(accept_next()->info().calling_user == gateway_id());
  ask(7, Action::cancel_emergency);
  accept_next();
  CHECK(results() == "7 ptt accepted, 7 cancel_emergency accepted");
}

TEST_CASE_FIXTURE(Rig, "when a talkgroup is in no group then the radio is refused") {
  talkgroup = 9;
  ask(1001, Action::alert);
  CHECK(results() == "1001 alert refused");
}

TEST_CASE_FIXTURE(Rig, "when the gateway stops then calls end and no request is left unanswered") {
  call(1001);
  ask(1002, Action::alert);
  next(Method::message);
  gateway.shut_down();
  CHECK(results() == "1002 alert refused");
  accept_next(Method::bye);
  time.advance(0s);
  CHECK(gateway.quiet());
  CHECK(ports.in_use == 0);
}

}  // namespace iwf::test
