// An operator's cancel, in both roles.
#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Home, "when the operator cancels in a group homed here then all are told") {
  key(1001, emergency, true);
  message("dave", {.alert = true});
  accept_all();
  told.clear();
  CHECK(gateway.cancel({"201", false, false, true, "1001"})->done == 1);
  CHECK(alerts() == "-1001");
  CHECK(gateway.cancel({group_id().str()})->done == 2);
  CHECK(priorities() == "normal");
  CHECK((group().alerts.empty() && !radio(1001).emergency_state));
  CHECK(to("bob", Method::invite)->info().calling_user == gateway_id());
  CHECK(gateway.cancel({"201"})->done == 0);
  CHECK(!gateway.cancel({"7"}));
}

TEST_CASE_FIXTURE(Home, "when the operator cancels at a peer then it goes as the radio's own") {
  talkgroup = fire;
  call(1001, emergency, true);
  CHECK(gateway.cancel({"101"})->asked == 2);
  const auto cancel = accept_next();
  CHECK((cancel->info().emergency == false && cancel->info().calling_user == radio_id(1001)));
  CHECK(accept_next(Method::message)->info().alert == false);
  CHECK((results().empty() && alerts() == "-1001" && priorities() == "normal"));
  CHECK(!radio(1001).emergency_state);
}

TEST_CASE_FIXTURE(Home, "when the operator cancels what is undelivered then the retries stop") {
  talkgroup = fire;
  key(1001, emergency);
  next(Method::invite)->reply({.status = 503});
  CHECK(gateway.cancel({"101"})->asked == 1);
  CHECK(results() == "1001 ptt refused");
  CHECK(group().undelivered == 0);
}

}  // namespace iwf::test
