// Dialogs, offers and answers, driven through the participating role.
#include "tests/support/rig.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Rig, "when the answer came in a reliable 183 then the 200 needs none") {
  key(1001);
  const auto invite = next(Method::invite);
  invite->reply({.status = 183, .body = {.sdp = peer_sdp()}});
  const auto update = stack.give({Method::update, {}, {.sdp = peer_sdp()}}, invite->dialog);
  CHECK((update->status() == 200 && update->last().body.sdp));
  invite->reply({.status = 200});
  CHECK(results() == "1001 ptt accepted");
}

TEST_CASE_FIXTURE(Rig, "when a call is accepted with no usable SDP then it is ended and refused") {
  key(1001, emergency);
  const auto invite = next(Method::invite);
  invite->reply({.status = 200});
  CHECK(invite->acknowledged);
  next(Method::bye);
  CHECK(results() == "1001 ptt refused");
  CHECK(group().emergency == "in-progress");
}

TEST_CASE_FIXTURE(Rig, "when a re-INVITE has no SDP then the 200 offers and the ACK answers") {
  const auto dialog = call(1001);
  const auto given = stack.give({Method::invite}, dialog);
  CHECK((given->status() == 200 && given->last().body.sdp));
  CHECK(reinvite(dialog, {})->status() == 491);
  key(1001, peril);
  CHECK(silent());
  given->ack({.sdp = peer_sdp()});
  CHECK(next(Method::invite)->info().imminent_peril == true);
}

TEST_CASE_FIXTURE(Rig, "when the media do not change then neither does the SDP's version") {
  key(1001);
  const auto invite = accept_next();
  key(1001, peril);
  const auto established = accept_next()->body.sdp;
  key(1001, emergency);
  CHECK(accept_next()->body.sdp == established);

  auto other = *mcptt::read_media(peer_sdp());
  other.speech.payload_type = 104;
  other.speech.octet_aligned = true;
  const auto given = stack.give({Method::invite, {}, {mcptt::write_media(other)}}, invite->dialog);
  const auto answer = given->last().body.sdp.value();
  CHECK(answer.version == established.value().version + 1);
  CHECK(mcptt::read_media(answer)->speech.payload_type == 104);
  CHECK(mcptt::read_media(answer)->speech.octet_aligned);
}

TEST_CASE_FIXTURE(Rig, "when a re-INVITE offers no AMR-WB then it gets 488 and the call goes on") {
  const auto dialog = call(1001);
  auto sdp = peer_sdp();
  sdp.streams.at(0).attributes.clear();
  CHECK(stack.give({Method::invite, {}, {sdp, Info{.emergency = true}}}, dialog)->status() == 488);
  CHECK((group().call && group().emergency == "no-emergency"));
}

TEST_CASE_FIXTURE(Rig, "when our 2xx gets no ACK then the call ends with BYE") {
  const auto given =
      stack.give({Method::invite, {}, {peer_sdp(), from_home({})}}, settings.participating_psi);
  given->never_ack();
  next(Method::bye);
  CHECK(!group().call);
}

TEST_CASE_FIXTURE(Rig, "when we hang up before the ACK then the BYE waits for it") {
  const auto given =
      stack.give({Method::invite, {}, {peer_sdp(), from_home({})}}, settings.participating_psi);
  gateway.shut_down();
  CHECK(silent());
  given->ack();
  next(Method::bye);
}

TEST_CASE_FIXTURE(Rig, "when the peer made the Call-ID then our back-off is at most 2 s") {
  invite_from_home();
  key(1001, peril);
  next(Method::invite)->reply({.status = 491});
  time.advance(2s);
  next(Method::invite);
}

TEST_CASE_FIXTURE(Rig, "when the peer answers 491 for ever then a cancel still gets its result") {
  call(1001, peril);
  ask(1001, Action::cancel_imminent_peril);
  while (!silent()) {
    next(Method::invite)->reply({.status = 491});
    time.advance(4s);
  }
  CHECK(results() == "1001 cancel_imminent_peril refused");
}

TEST_CASE_FIXTURE(Rig, "when an UPDATE has an indication then it counts as a re-INVITE's would") {
  const auto dialog = call(1001);
  CHECK(stack.give({Method::update, {}, {.info = Info{.emergency = true}}}, dialog)->status() ==
        200);
  CHECK(priorities() == "emergency");
}

TEST_CASE_FIXTURE(Rig, "when an INFO is of another package then it gets 469") {
  const auto dialog = call(1001);
  CHECK(stack.give({Method::info}, dialog)->status() == 200);
  CHECK(stack.give({Method::info, {}, {.sdp = peer_sdp()}}, dialog)->status() == 469);
}

}  // namespace iwf::test
