// RFC 4028.
#include "tests/support/rig.hpp"

namespace iwf::test {
namespace {

using Refresher = signalling::SessionExpires::Refresher;

Response timed(Refresher refresher, bool allows_update = false) {
  return {.headers = {.session_expires = {{120s, refresher}}, .allows_update = allows_update}};
}

GivenPtr invite_with(Rig& rig, const signalling::Headers& headers, const Info& info = {}) {
  return rig.stack.give({Method::invite, headers, {peer_sdp(), rig.from_home(info)}},
                        rig.settings.participating_psi);
}

}  // namespace

TEST_CASE_FIXTURE(Rig, "when an INVITE gets 422 then it goes again with the longer interval") {
  key(1001);
  next(Method::invite)->reply({.status = 422, .headers = {.min_session_interval = 3600s}});
  const auto again = next(Method::invite);
  CHECK(again->headers.session_expires.value().interval == 3600s);
  CHECK(again->headers.min_session_interval == 3600s);
  CHECK(results().empty());
  again->reply({.status = 422, .headers = {.min_session_interval = 3600s}});
  CHECK(results() == "1001 ptt refused");
}

TEST_CASE_FIXTURE(Rig, "when we are the refresher then a refresh goes at half the interval") {
  bool update = false;
  SUBCASE("by re-INVITE") {}
  SUBCASE("by UPDATE") {
    update = true;
  }
  key(1001, emergency);
  accept(next(Method::invite), timed(Refresher::uac, update));
  for (int round = 0; round < 3; ++round) {
    time.advance(60s - 1ms);
    CHECK(silent());
    time.advance(1ms);
    const auto refresh = next(update ? Method::update : Method::invite);
    CHECK((refresh->headers.priority == emergency && !refresh->body.info));
    accept(refresh, timed(Refresher::uac, update));
  }
  CHECK(group().call);
}

TEST_CASE_FIXTURE(Rig, "when a refresh is refused then it is tried again until the expiry") {
  key(1001);
  accept(next(Method::invite), timed(Refresher::uac, true));
  time.advance(60s);
  next(Method::update)->reply({.status = 500});
  time.advance(30s);
  next(Method::update)->reply({.status = 405});
  next(Method::invite)->reply({.status = 481});
  CHECK(!group().call);
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig,
                  "when the peer stops refreshing then the call ends and the emergency stays") {
  key(1001, emergency);
  const auto invite = next(Method::invite);
  accept(invite, timed(Refresher::uas));
  time.advance(60s);
  const signalling::Headers refresh{.supported = {.timer = true},
                                    .session_expires = {{120s, Refresher::uac}}};
  CHECK(stack.give({Method::update, refresh}, invite->dialog)->status() == 200);
  time.advance(88s - 1ms);
  CHECK(silent());
  time.advance(1ms);
  next(Method::bye);
  CHECK((!group().call && group().emergency == "in-progress"));
}

TEST_CASE_FIXTURE(Rig, "when the peer asks for too short an interval then it gets 422") {
  const signalling::Headers brief{.supported = {.timer = true}, .session_expires = {{30s}}};
  const auto refused = invite_with(*this, brief);
  CHECK((refused->status() == 422 && refused->last().headers.min_session_interval == 90s));
  CHECK(invite_with(*this, brief, {.emergency = true})->status() == 200);
}

TEST_CASE_FIXTURE(Rig, "when we are called then we refresh, and require timer only if supported") {
  for (const bool supported : {true, false}) {
    const auto headers = invite_with(*this, {.supported = {.timer = supported}})->last().headers;
    CHECK(headers.session_expires.value().refresher == Refresher::uas);
    CHECK(headers.required.timer == supported);
  }
}

}  // namespace iwf::test
