// TS 24.379 6.3.3.1.15, 10.1.2.4.1.1 step 12, 10.1.2.4.1.3 and 10.1.6.4.1.1.
#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Home, "when a peril begins then the joined are re-invited, the rest invited") {
  SUBCASE("by INVITE") {
    join({"bob"});
  }
  SUBCASE("by re-INVITE") {
    join({"alice", "bob"});
  }
  CHECK(invite("alice", {.imminent_peril = true}, peril)->status() == 200);
  CHECK(accept_all() == "bob re-INVITE, carol INVITE, dave INVITE");
  for (const auto& sent : seen) {
    CHECK((sent->info().imminent_peril == true && !sent->info().emergency && !sent->info().alert));
    CHECK((sent->headers.priority == peril && sent->info().calling_user == user("alice")));
  }

  invite("bob", {.imminent_peril = true}, peril);
  CHECK(accept_all() == "alice MESSAGE, carol MESSAGE, dave MESSAGE");
  CHECK(seen[0]->info().imminent_peril == true);
  CHECK(priorities() == "imminent_peril");
  CHECK(group().initiators.size() == 2);
}

TEST_CASE_FIXTURE(Home, "when a peril is not authorised then the 403 denies it") {
  SUBCASE("by INVITE") {}
  SUBCASE("by re-INVITE") {
    join({"dave"});
  }
  const auto given = invite("dave", {.imminent_peril = true}, peril);
  CHECK((given->status() == 403 && given->info().imminent_peril == false));
  CHECK(silent());
}

TEST_CASE_FIXTURE(Home, "when a peril is asked during an emergency then the 200 says emergency") {
  key(1001, emergency);
  accept_all();
  Request request = invitation("bob", {.imminent_peril = true}, peril);
  request.headers.supported.reliable = false;
  SUBCASE("by INVITE") {
    leave("bob");
  }
  SUBCASE("by re-INVITE") {}
  const auto given = send("bob", request);
  CHECK(given->status() == 200);
  CHECK((given->info().emergency == true && given->info().imminent_peril == false));
  CHECK((silent() && group().imminent_peril == "no-imminent-peril"));
}

TEST_CASE_FIXTURE(Home, "when the peril is cancelled then joined and absent members are told") {
  invite("alice", {.imminent_peril = true}, peril);
  accept_all();
  leave("dave");
  CHECK(invite("bob", {.imminent_peril = false})->status() == 200);
  CHECK(accept_all() == "alice re-INVITE, carol re-INVITE, dave MESSAGE");
  CHECK((seen[0]->info().imminent_peril == false && seen[0]->info().emergency == false));
  CHECK(seen[0]->headers.priority == normal);
  CHECK((seen[2]->info().imminent_peril == false && !seen[2]->info().emergency));
}

TEST_CASE("when a peril cancel is not authorised then the 403 says what the peer's setting says") {
  for (const bool says : {true, false}) {
    Home home(home_settings([&](Settings& settings, GroupSettings&) {
      settings.peers[0].refused_peril_cancel_ind = says;
    }));
    home.key(1001, peril);
    home.accept_all();
    const auto given = home.invite("dave", {.imminent_peril = false});
    CHECK((given->status() == 403 && given->info().imminent_peril == says));
    CHECK(home.group().imminent_peril == "in-progress");
  }
}

TEST_CASE_FIXTURE(Home, "when a peril is cancelled by MESSAGE then every member is told") {
  key(1001, peril);
  accept_all();
  for (const char* name : {"alice", "bob", "carol", "dave"}) leave(name);
  Request untagged{
      Method::message, {}, {.info = invitation("bob", {.imminent_peril = false}).body.info}};
  CHECK(stack.give(untagged, settings.controlling_psi)->status() == 403);
  CHECK(message("dave", {.imminent_peril = false})->status() == 403);
  CHECK(message("bob", {.imminent_peril = true})->status() == 403);
  CHECK(silent());

  CHECK(message("bob", {.imminent_peril = false})->status() == 200);
  CHECK(accept_all() == "alice MESSAGE, bob MESSAGE, carol MESSAGE, dave MESSAGE");
  for (const auto& sent : seen) {
    CHECK((sent->info().imminent_peril == false && sent->info().calling_user == user("bob")));
  }
  CHECK(group().initiators.empty());
  CHECK(radio(1001).imminent_peril_call == "imminent-peril-gc-capable");
}

}  // namespace iwf::test
