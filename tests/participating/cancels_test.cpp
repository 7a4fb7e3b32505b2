// Cancels: TR 24.883 110.1.1.2.1.5; TS 24.379 10.1.1.2.1.4 and .5, 10.1.2.2.1.3 and .5, 10.1.6.
#include "tests/support/rig.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Rig, "when a peril is cancelled in a call then a re-INVITE says so") {
  auto type = mcptt::SessionType::prearranged;
  SUBCASE("prearranged") {}
  SUBCASE("chat") {
    talkgroup = ops;
    type = mcptt::SessionType::chat;
  }
  const auto dialog = call(1001, peril);
  ask(1001, Action::cancel_imminent_peril);
  const auto cancel = next(Method::invite);
  CHECK(cancel->dialog == dialog);
  CHECK(cancel->info().imminent_peril == false);
  CHECK((!cancel->info().emergency && !cancel->info().alert));
  CHECK(cancel->headers.priority == normal);
  CHECK(cancel->info().session_type == type);
  CHECK(cancel->info().request_uri == Uri(group_id()));
  CHECK(cancel->info().calling_user == radio_id(1001));
  CHECK((cancel->headers.contact && cancel->body.sdp));
  CHECK(group().imminent_peril == "cancel-pending");
  CHECK(radio(1001).imminent_peril_call == "imminent-peril-gc-capable");
  CHECK(told.empty());

  accept(cancel);
  CHECK(group().imminent_peril == "no-imminent-peril");
  CHECK(priorities() == "normal");
  CHECK(results() == "1001 cancel_imminent_peril accepted");
}

TEST_CASE("when a peril cancel is refused then only an explicit false ends the peril") {
  for (const int status : {403, 480, 500, 603}) {
    for (const auto said : {std::optional<bool>(), std::optional(true), std::optional(false)}) {
      Rig rig;
      rig.call(1001, peril);
      rig.ask(1001, Action::cancel_imminent_peril);
      rig.next(Method::invite)->reply(with_info(status, {.imminent_peril = said}));
      CHECK(rig.results() == "1001 cancel_imminent_peril refused");
      CHECK(rig.group().imminent_peril == (said == false ? "no-imminent-peril" : "in-progress"));
      CHECK(rig.priorities() == (said == false ? "normal" : ""));
      rig.time.advance(1min);
      CHECK(rig.silent());
    }
  }
}

TEST_CASE_FIXTURE(Rig, "when a peril is cancelled with no call then a MESSAGE says so") {
  hang_up(call(1001, peril));
  ask(1002, Action::cancel_imminent_peril);
  const auto message = next(Method::message);
  CHECK(message->route.to == settings.peers[0].controlling_psi);
  CHECK(message->headers.asserted_identity == settings.participating_psi);
  CHECK((message->headers.accepts_mcptt && message->headers.accepts_icsi));
  CHECK(message->info().request_uri == Uri(group_id()));
  CHECK(message->info().calling_user == radio_id(1002));
  CHECK(message->info().imminent_peril == false);
  CHECK(message->info().client_id.starts_with("urn:uuid:"));
  CHECK(group().imminent_peril == "cancel-pending");

  SUBCASE("accepted") {
    accept(message);
    CHECK(group().imminent_peril == "no-imminent-peril");
    CHECK(radio(1001).imminent_peril_call == "imminent-peril-gc-capable");
    CHECK(results() == "1002 cancel_imminent_peril accepted");
  }
  SUBCASE("refused, whatever the body says") {
    message->reply(with_info(403, {.imminent_peril = false}));
    CHECK(group().imminent_peril == "in-progress");
    CHECK(results() == "1002 cancel_imminent_peril refused");
  }
}

TEST_CASE("when an emergency is cancelled then the alert goes only if asked") {
  for (const bool in_call : {true, false}) {
    for (const bool alert : {false, true}) {
      for (const unsigned number : {fire, ops}) {
        Rig rig;
        rig.talkgroup = number;
        const auto dialog = rig.call(1001, emergency, true);
        if (!in_call) rig.hang_up(dialog);
        rig.ask(1001, {.action = Action::cancel_emergency, .alert = alert});
        const auto cancel = rig.next(in_call ? Method::invite : Method::message);
        CHECK(cancel->info().emergency == false);
        CHECK(cancel->info().alert == (alert ? std::optional(false) : std::nullopt));
        CHECK(cancel->info().calling_user == radio_id(1001));
        CHECK(cancel->info().request_uri == Uri(rig.group_id()));
        CHECK(cancel->info().session_type.has_value() == in_call);
        CHECK(cancel->headers.priority == (in_call ? std::optional(normal) : std::nullopt));
        CHECK(rig.group().emergency == "cancel-pending");
        CHECK(rig.radio(1001).alert ==
              (alert ? "emergency-alert-cancel-pending" : "emergency-alert-initiated"));

        rig.accept(cancel);
        CHECK(rig.results() == "1001 cancel_emergency accepted");
        CHECK(rig.priorities() == "normal");
        CHECK(rig.group().emergency == "no-emergency");
        CHECK(rig.radio(1001).emergency_call == "emergency-gc-capable");
        CHECK(rig.radio(1001).alert == (alert ? "no-alert" : "emergency-alert-initiated"));
        CHECK(rig.radio(1001).emergency_state == !alert);
      }
    }
  }
}

TEST_CASE_FIXTURE(Rig, "when the answer splits a cancel then emergency and alert go their ways") {
  call(1001, emergency, true);
  ask(1001, {.action = Action::cancel_emergency, .alert = true});
  const auto cancel = next(Method::invite);
  const auto states = [&] {
    return std::string(group().emergency) + " " + std::string(radio(1001).alert);
  };
  SUBCASE("2xx, alert-ind true") {
    accept(cancel, with_info(200, {.alert = true}));
    CHECK(states() == "no-emergency emergency-alert-initiated");
  }
  SUBCASE("2xx, then an INFO with alert-ind true") {
    accept(cancel);
    stack.give({Method::info, {}, {.info = Info{.alert = true}}}, cancel->dialog);
    CHECK(states() == "no-emergency emergency-alert-initiated");
    CHECK(radio(1001).emergency_state);
  }
  SUBCASE("4xx, alert-ind false") {
    cancel->reply(with_info(403, {.emergency = true, .alert = false}));
    CHECK(states() == "in-progress no-alert");
  }
  SUBCASE("4xx, alert-ind true") {
    cancel->reply(with_info(403, {.emergency = true, .alert = true}));
    CHECK(states() == "in-progress emergency-alert-initiated");
  }
  SUBCASE("no body") {
    cancel->reply({.status = 500});
    CHECK(states() == "in-progress emergency-alert-initiated");
  }
  CHECK(take<radio::Outcome>().size() == 1);
  CHECK(group().call);
}

TEST_CASE("when a cancel times out or meets 481 then it fails and is not sent again") {
  for (const auto& failure : {time_out(), Response{.status = 481}}) {
    Rig rig;
    rig.call(1001, emergency);
    rig.ask(1001, Action::cancel_emergency);
    rig.next(Method::invite)->reply(failure);
    CHECK(rig.results() == "1001 cancel_emergency refused");
    CHECK(rig.group().emergency == "in-progress");
    CHECK(!rig.group().call);
    if (failure.local) rig.next(Method::bye);
    rig.time.advance(1min);
    CHECK(rig.silent());
  }
}

TEST_CASE_FIXTURE(Rig, "when the gateway knows of nothing to cancel then the peer still decides") {
  ask(1001, Action::cancel_imminent_peril);
  next(Method::message)->reply(time_out());
  CHECK(group().imminent_peril == "no-imminent-peril");
  ask(1001, Action::cancel_emergency);
  next(Method::message)->reply(with_info(403, {.emergency = true}));
  CHECK(priorities() == "emergency");
}

TEST_CASE_FIXTURE(Rig, "when the group is in emergency then a peril cancel does not touch it") {
  call(1001, emergency);
  ask(1002, Action::cancel_imminent_peril);
  CHECK(silent());
  CHECK(group().emergency == "in-progress");
}

}  // namespace iwf::test
