#include "tests/support/rig.hpp"

namespace iwf::test {
namespace {

Settings with_auto_join() {
  Settings settings = usual_settings();
  settings.groups.at(1).auto_join = true;
  return settings;
}

struct Joining : Rig {
  Joining() : Rig(with_auto_join()) { talkgroup = ops; }

  SentPtr join_after(Duration wait) {
    time.advance(wait);
    return next(Method::invite);
  }
};

}  // namespace

TEST_CASE_FIXTURE(Joining, "when a chat group is joined and dropped then it is joined again") {
  const auto join = join_after(1ms);
  CHECK(join->info().calling_user == gateway_id());
  CHECK(join->info().session_type == mcptt::SessionType::chat);
  accept(join);
  CHECK(group().call);
  time.advance(2min);
  CHECK(silent());
  hang_up(join->dialog);
  join_after(1s)->reply({403});
  time.advance(1900ms);
  CHECK(silent());
  accept(join_after(100ms));
  CHECK(group().call);
  CHECK(results().empty());
}

TEST_CASE_FIXTURE(Joining, "when a radio asks during the join then it does not wait") {
  const auto join = join_after(1ms);
  key(1001, emergency);
  CHECK(join->cancelled);
  const auto invite = next(Method::invite);
  CHECK(invite->info().emergency == true);
  join->reply({487});
  CHECK(results().empty());
  accept(invite);
  CHECK(results() == "1001 ptt accepted");
  time.advance(1min);
  CHECK(silent());
}

TEST_CASE_FIXTURE(Joining, "when the join's answer shows an emergency then the radios hear it") {
  accept(join_after(1ms), with_info(200, {.emergency = true}));
  CHECK(priorities() == "emergency");
}

TEST_CASE_FIXTURE(Joining, "when no media ports are free then the join follows later") {
  ports.capacity = 0;
  time.advance(1min);
  CHECK(silent());
  ports.capacity = 1;
  accept(join_after(30s));
  CHECK(group().call);
}

TEST_CASE_FIXTURE(Joining, "when the gateway stops then it joins no more") {
  SUBCASE("joined") {
    accept(join_after(1ms));
    gateway.shut_down();
    next(Method::bye)->reply({200});
  }
  SUBCASE("joining") {
    const auto join = join_after(1ms);
    gateway.shut_down();
    CHECK(join->cancelled);
  }
  time.advance(1h);
  CHECK(silent());
  CHECK(gateway.quiet());
}

}  // namespace iwf::test
