// Positions, from the radios to MCPTT and back, in both roles.
#include <cmath>

#include "tests/controlling/home.hpp"
#include "tests/support/fake_store.hpp"

namespace iwf::test {
namespace {

struct Place {
  double latitude;
  double longitude;
  /// Worked out from the formulas of TS 23.032 6.1.
  Position coded;
};

constexpr auto places = std::to_array<Place>({
    {45, 90, {0x400000, 0x400000}},
    {22.5, -45, {0x200000, 0xE00000}},
    {-67.5, 135, {0xE00000, 0x600000}},
    {-11.25, -157.5, {0x900000, 0x900000}},
    {90, 0, {0x7FFFFF, 0}},
    {-90, 0, {0xFFFFFF, 0}},
    {0, 180, {0, 0x800000}},
    {0, -180, {0, 0x800000}},
});

bool is_at(const std::optional<Position>& position, const Place& place) {
  return position && std::abs(position->latitude() - place.latitude) < 2e-5 &&
         std::abs(std::remainder(position->longitude() - place.longitude, 360)) < 2e-5;
}

/// As the far end would read it.
mcptt::Body over_the_wire(const mcptt::Body& body) {
  const auto part = mcptt::encode_body(body);
  return mcptt::decode_body(part.type, part.content);
}

std::optional<Position> position_in(const SentPtr& sent) {
  return over_the_wire(sent->body).location.value_or(mcptt::Location{}).position;
}

struct Located : Home {
  explicit Located(unsigned number = fire, Store* store = nullptr,
                   Settings chosen = home_settings())
      : Home(std::move(chosen), number, store) {}

  void report(unsigned radio, const Position& position) {
    gateway.on_radio(radio::PositionReport{{}, RadioId{radio}, position});
    time.advance(0s);
  }
  /// Accepts what has been sent, and gives the position in the last of it.
  std::optional<Position> delivered() {
    REQUIRE_FALSE(accept_all().empty());
    return position_in(seen.back());
  }
  GivenPtr locate(const McpttId& id, const std::string& request_id = "r<1>") {
    const mcptt::Body body{
        .info = Info{.request_uri = Uri(id), .calling_user = user("alice")},
        .location = {{.kind = mcptt::Location::Kind::request, .request_id = request_id}}};
    return stack.give({Method::message, {}, over_the_wire(body)}, settings.participating_psi);
  }
  mcptt::Location reported(unsigned radio) {
    REQUIRE(locate(radio_id(radio))->status() == 200);
    return over_the_wire(accept_next(Method::message)->body).location.value();
  }
  void user_alerts(const Position& position) {
    if (talkgroup != fire) return void(message("alice", {.alert = true}, position));
    const mcptt::Body body{.info = from_home({.alert = true}),
                           .location = {{.position = position}}};
    stack.give({Method::message, {}, over_the_wire(body)}, settings.participating_psi);
  }
};

}  // namespace

TEST_CASE("when a radio is anywhere on earth then its alert and its report say where") {
  for (const unsigned number : {fire, rescue}) {
    for (const Place& place : places) {
      INFO(number, " at ", place.latitude, ", ", place.longitude);
      Located site(number);
      site.report(1001, *Position::from_degrees(place.latitude, place.longitude));
      CHECK(site.reported(1001).position == place.coded);
      site.ask(1001, Action::alert);
      CHECK(site.delivered() == place.coded);
      CHECK(is_at(site.gateway.positions().at(0).position, place));
      CHECK(is_at(site.group().alert_details.at(0).position, place));
    }
  }
}

TEST_CASE("when a user alerts anywhere on earth then the radios know where, after a restart too") {
  for (const unsigned number : {fire, rescue}) {
    for (const Place& place : places) {
      INFO(number, " at ", place.latitude, ", ", place.longitude);
      FakeStore store;
      std::optional<Located> site(std::in_place, number, &store);
      site->user_alerts(place.coded);
      for (int life = 0; life < 2; ++life) {
        CHECK(is_at(site->take<radio::AlertChange>().at(0).position, place));
        CHECK(is_at(site->group().alert_details.at(0).position, place));
        site->time.advance(0s);
        store.write();
        site.emplace(number, &store);
        site->gateway.restore(store.crash());
      }
    }
  }
}

TEST_CASE_FIXTURE(Located, "when a position is kept then calls for help go with it, while fresh") {
  ask(1001, {.position = somewhere(10)});
  CHECK_FALSE(delivered());
  time.advance(1min);
  CHECK(gateway.positions().at(0).age == 1min);
  key(1001, peril);
  CHECK(delivered() == somewhere(10));
  ask(1001, {.priority = emergency, .position = somewhere(11)});
  CHECK(delivered() == somewhere(11));
  time.advance(settings.timers.position_limit + 1s);
  accept_all();
  ask(1001, Action::alert);
  CHECK_FALSE(delivered());
  CHECK_FALSE(reported(1001).position);
}

TEST_CASE_FIXTURE(Located, "when a radio is unidentified then its position is nobody else's") {
  ask(0, {.position = somewhere()});
  accept_all();
  ask(0, Action::alert);
  CHECK_FALSE(delivered());
  CHECK(gateway.positions().empty());
}

TEST_CASE_FIXTURE(Located, "when too many radios report then the longest quiet is forgotten") {
  const Position position = somewhere();
  for (unsigned at = 0; at < location::Positions::most; ++at) report(1001 + at, position);
  report(1001, position);
  report(1000, position);
  CHECK((reported(1000).position && reported(1001).position && !reported(1002).position));
}

TEST_CASE("when a radio moves during its alert then the alert follows, but not at every step") {
  for (const unsigned number : {fire, rescue}) {
    Located site(number);
    site.ask(1001, Action::alert);
    site.accept_all();
    site.told.clear();
    site.report(1001, somewhere(10));
    CHECK(site.delivered() == somewhere(10));
    site.report(1001, somewhere(11));
    site.report(1001, somewhere(12));
    CHECK(site.silent());
    site.time.advance(15s);
    CHECK(site.delivered() == somewhere(12));
    site.report(1001, somewhere(12.0001));
    site.time.advance(1min);
    CHECK((site.silent() && site.told.empty()));
    CHECK(site.group().alert_details.at(0).position == somewhere(12));

    site.ask(1001, {.action = Action::cancel_alert, .position = somewhere(13)});
    site.time.advance(0s);
    site.accept_all();
    site.report(1001, somewhere(14));
    site.time.advance(1min);
    CHECK((site.silent() && site.group().alerts.empty()));
  }
}

TEST_CASE_FIXTURE(Located, "when a radio only crosses the date line then its alert stays put") {
  ask(1001, {.action = Action::alert, .position = *Position::from_degrees(0, 179.99995)});
  accept_all();
  report(1001, *Position::from_degrees(0, -179.99995));
  time.advance(1min);
  CHECK(silent());
}

TEST_CASE_FIXTURE(Located,
                  "when a radio moves before its alert is delivered then a retry says so") {
  ask(1001, {.action = Action::alert, .position = somewhere(10)});
  next(Method::message)->reply(time_out());
  report(1001, somewhere(11));
  time.advance(2s);
  CHECK(delivered() == somewhere(11));
  CHECK((seen.size() == 1 && results() == "1001 alert accepted"));
}

TEST_CASE_FIXTURE(Located, "when an alert ends before its move is delivered then it stays ended") {
  ask(1001, Action::alert);
  accept_all();
  report(1001, somewhere());
  next(Method::message)->reply(time_out());
  notify({.alert = false, .originated_by = radio_id(1001)});
  time.advance(1min);
  CHECK((silent() && group().alerts.empty() && !radio(1001).emergency_state));
}

TEST_CASE_FIXTURE(Located, "when a new alert has no position then it gets the first that comes") {
  ask(1001, {.action = Action::alert, .position = somewhere()});
  accept_all();
  ask(1001, Action::cancel_alert);
  accept_all();
  time.advance(settings.timers.position_limit + 1s);
  ask(1001, Action::alert);
  CHECK_FALSE(delivered());
  report(1001, somewhere());
  CHECK(delivered() == somewhere());
}

TEST_CASE("when a radio alerts one user then its position goes too, and follows it") {
  Settings settings = home_settings();
  settings.users[0].radio_id = RadioId{5001};
  Located site(fire, nullptr, settings);
  site.report(1001, somewhere(10));
  site.gateway.on_radio(radio::Request{radio::Channel::line({}, RadioId{1001}, RadioId{5001}),
                                       RadioId{1001}, Action::alert});
  CHECK(site.delivered() == somewhere(10));
  site.report(1001, somewhere(11));
  CHECK(site.delivered() == somewhere(11));
  CHECK(site.seen.back()->info().request_uri == Uri(user("alice")));
}

TEST_CASE("when an alert outlives a restart then it still follows its radio") {
  for (const unsigned number : {fire, rescue}) {
    FakeStore store;
    std::optional<Located> site(std::in_place, number, &store);
    site->ask(1001, Action::alert);
    site->accept_all();
    site->time.advance(0s);
    store.write();
    site.emplace(number, &store);
    site->gateway.restore(store.crash());
    site->report(1001, somewhere());
    CHECK(site->delivered() == somewhere());
  }
}

TEST_CASE_FIXTURE(Located, "when a radio's location is asked for then a report follows the 200") {
  const auto unknown = reported(1001);
  CHECK((!unknown.position && !unknown.emergency && unknown.request_id == "r<1>"));
  CHECK(unknown.source.find("locTimestamp") == std::string::npos);
  report(1001, somewhere());
  ask(1001, Action::alert);
  accept_all();
  const auto known = reported(1001);
  CHECK((known.position == somewhere() && known.emergency));
  CHECK(known.source.find("<locTimestamp>") != std::string::npos);

  const mcptt::Location request{.kind = mcptt::Location::Kind::request, .request_id = "2"};
  CHECK(stack.give({Method::message, {}, {.location = request}}, Uri(radio_id(1001)))->status() ==
        200);
  const auto sent = next(Method::message);
  CHECK((position_in(sent) == somewhere() && sent->info().calling_user == radio_id(1001)));
  CHECK(sent->route.to == settings.peers[0].participating_psi);
  sent->reply(time_out());
  CHECK(log.back().text.starts_with("a location report was not delivered"));
}

TEST_CASE_FIXTURE(Located, "when a location request cannot be served then no report follows") {
  CHECK(refused_with(locate(radio_id(7)), 404, WarningCode::user_unknown));
  CHECK(locate(radio_id(1001), "")->status() == 400);
  for (const auto kind : {mcptt::Location::Kind::report, mcptt::Location::Kind::configuration}) {
    const Request request{Method::message, {}, {.location = {{.kind = kind}}}};
    CHECK(stack.give(request, settings.participating_psi)->status() == 403);
  }
  CHECK(silent());
  for (std::size_t at = 0; at < location::Responder::most_reports; ++at) locate(radio_id(1001));
  CHECK(locate(radio_id(1001))->status() == 500);
  accept_next(Method::message);
  CHECK(locate(radio_id(1001))->status() == 200);
}

}  // namespace iwf::test
