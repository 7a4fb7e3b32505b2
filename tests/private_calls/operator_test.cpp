// A reload, a release and draining, on private lines.
#include "tests/private_calls/desk.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Desk, "when users swap numbers then a call keeps its own until it is over") {
  connect();
  std::swap(settings.users[0].radio_id, settings.users[1].radio_id);
  gateway.follow_settings();
  dial(Action::ptt);
  CHECK((results() == "1001 ptt accepted" && line().user == user("alice")));
  CHECK(*gateway.release({"1001", true}) == 1);
  next(Method::bye)->reply({.status = 200});
  time.advance(1min);
  dial(Action::ptt);
  CHECK(line().user == user("bob"));
}

TEST_CASE_FIXTURE(Desk, "when the gateway drains then a private emergency is served, and shown") {
  gateway.drain(true);
  dial(Action::ptt);
  CHECK(reason() == "refused: the gateway is draining");
  CHECK(offer(invitation())->status() == 480);
  connect(emergency);
  const IncidentView row = gateway.incidents().at(0);
  CHECK((row.radio == RadioId{1001} && row.other == user("alice") && !row.group && row.delivered));
  CHECK(!gateway.release({"1001", true}));
}

}  // namespace iwf::test
