// A call for help is sent again until it is accepted, refused or cancelled.
#include "tests/support/rig.hpp"

namespace iwf::test {

TEST_CASE("when a call for help fails on the way then it stays pending and is sent again") {
  const std::vector<radio::Request> wishes{
      {.action = Action::alert}, {.priority = peril}, {.priority = emergency}};
  for (const auto& failure : {time_out(), signalling::local_failure(503, "unreachable"),
                              Response{408}, Response{480}, Response{500}, Response{503}}) {
    for (const auto& wish : wishes) {
      Rig rig;
      const auto method = wish.action == Action::alert ? Method::message : Method::invite;
      rig.ask(1001, wish);
      const auto first = rig.next(method);
      first->reply(failure);
      for (const Duration wait : {500ms, 1000ms, 2000ms, 4000ms, 4000ms}) {
        rig.time.advance(wait - 1ms);
        CHECK(rig.silent());
        CHECK(rig.group().undelivered == 1);
        rig.time.advance(1ms);
        const auto again = rig.next(method);
        CHECK(again->info() == first->info());
        again->reply(failure);
      }
      CHECK(rig.told.empty());
      rig.time.advance(4s);
      rig.accept_next(method);
      CHECK(rig.results().ends_with("accepted"));
      CHECK(rig.group().undelivered == 0);
    }
  }
}

TEST_CASE_FIXTURE(Rig, "when Retry-After is given then it is obeyed for up to a minute") {
  ask(1001, Action::alert);
  for (const auto asked : {10s, 3600s}) {
    next(Method::message)->reply({.status = 503, .headers = {.retry_after = asked}});
    time.advance(std::min(asked, 60s) - 1ms);
    CHECK(silent());
    time.advance(1ms);
  }
  CHECK(!silent());
}

TEST_CASE_FIXTURE(Rig, "when an ordinary call fails on the way then all who wait are refused") {
  key(1001);
  key(1002);
  next(Method::invite)->reply(time_out());
  CHECK(results() == "1001 ptt refused, 1002 ptt refused");
  time.advance(1min);
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when an upgrade meets 481 or a BYE then it becomes a new call") {
  const auto dialog = call(1001);
  key(1001, emergency);
  const auto upgrade = next(Method::invite);
  SUBCASE("481") {
    upgrade->reply({.status = 481});
  }
  SUBCASE("BYE") {
    hang_up(dialog);
  }
  const auto invite = accept_next();
  CHECK((invite->starts_dialog && invite->info().emergency == true));
  CHECK(results() == "1001 ptt accepted");
}

TEST_CASE_FIXTURE(Rig, "when an INVITE rings for ever then it is cancelled and made again") {
  key(1001, emergency);
  const auto first = next(Method::invite);
  first->reply({.status = 180});
  time.advance(settings.timers.invite_limit + 500ms);
  CHECK(first->cancelled);
  CHECK(accept_next()->info().emergency == true);
  CHECK(results() == "1001 ptt accepted");
}

TEST_CASE_FIXTURE(Rig, "when no ports are free then a call is refused and an emergency waits") {
  ports.capacity = 0;
  key(1001);
  CHECK(take<radio::Outcome>().at(0).reason == "no media ports are free");
  key(1001, emergency);
  ports.capacity = 1;
  time.advance(500ms);
  accept_next();
  CHECK(results() == "1001 ptt accepted");
}

TEST_CASE_FIXTURE(Rig, "when a radio cancels what is undelivered then the retries stop") {
  ask(1001, Action::alert);
  next(Method::message)->reply(time_out());
  ask(1001, Action::cancel_alert);
  // The alert may have arrived, and only its answer been lost.
  CHECK(accept_next(Method::message)->info().alert == false);
  CHECK(results() == "1001 alert refused, 1001 cancel_alert accepted");
  CHECK(!radio(1001).emergency_state);
  time.advance(1min);
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when half of an undelivered emergency is cancelled then the rest goes on") {
  key(1001, emergency, true);
  next(Method::invite)->reply({.status = 503});
  SUBCASE("the call") {
    ask(1001, Action::cancel_emergency);
    CHECK(accept_next(Method::message)->info().emergency == false);
    CHECK(accept_next(Method::message)->info().alert == true);
    CHECK(group().alerts.size() == 1);
  }
  SUBCASE("the alert") {
    ask(1001, Action::cancel_alert);
    accept_next(Method::message);
    time.advance(500ms);
    CHECK(accept_next()->info().alert == false);
    CHECK(group().emergency == "in-progress");
  }
}

TEST_CASE_FIXTURE(Rig, "when an emergency is undelivered then another radio cannot cancel it") {
  key(1001, emergency);
  next(Method::invite)->reply({.status = 503});
  ask(1002, Action::cancel_emergency);
  CHECK(results() == "1002 cancel_emergency refused");
  time.advance(500ms);
  CHECK(next(Method::invite)->info().emergency == true);
}

}  // namespace iwf::test
