#include "tests/support/rig.hpp"

namespace iwf::test {
namespace {

using Phase = signalling::SubscriptionState::Phase;

Settings affiliating(unsigned groups, bool radios) {
  Settings settings = usual_settings();
  settings.peers[0].affiliate = true;
  settings.peers[0].affiliate_radios = radios;
  settings.groups.resize(1);
  for (unsigned at = 1; at < groups; ++at) {
    settings.groups.push_back({GroupId(user("group" + std::to_string(at))),
                               PeerId{},
                               GroupType::prearranged,
                               {{}, Talkgroup{fire + at}}});
  }
  return settings;
}

/// The gateway, and a peer that owns its groups.
struct Claiming : Rig {
  explicit Claiming(unsigned groups = 1, bool radios = false) : Rig(affiliating(groups, radios)) {}

  SentPtr soon(Method method, Duration wait = 100ms) {
    time.advance(wait);
    return next(method);
  }
  int tell_of(const SentPtr& subscribe, bool affiliated, Phase phase = Phase::active) {
    const Info info = subscribe->info();
    mcptt::Presence presence{.entity = info.request_uri.value()};
    if (affiliated) {
      presence.affiliations = {{GroupId(presence.entity), info.calling_user.value(), "urn:a"}};
    }
    Request request{.method = Method::notify, .body = {.presence = presence}};
    request.headers.presence_event = true;
    request.headers.subscription = signalling::SubscriptionState{phase};
    return stack.give(request, subscribe->dialog)->status();
  }
  SentPtr establish() {
    soon(Method::publish)->reply({200});
    auto subscribe = soon(Method::subscribe);
    subscribe->reply({200});
    tell_of(subscribe, true);
    return subscribe;
  }

  void answer(const SentPtr& sent) {
    if (down) return sent->reply(signalling::local_failure(503, "unreachable"));
    if (sent->method == Method::publish) {
      const auto& tag = sent->headers.if_match;
      if (!tag.empty() && !known.contains(tag)) return sent->reply({412});
      const std::string fresh = stack.new_call_id();
      known.insert(fresh);
      ++published;
      return sent->reply({200, {.entity_tag = fresh}});
    }
    if (!takes_subscribe) return sent->reply({405});
    if (sent->starts_dialog) known.insert(sent->dialog->call_id);
    if (!known.contains(sent->dialog->call_id)) return sent->reply({481});
    sent->reply({200});
    tell_of(sent, true);
  }
  /// Plays the peer, and returns how many requests came.
  std::size_t serve(Duration span) {
    std::size_t count = 0;
    for (Duration passed{}; passed < span; passed += 50ms) {
      time.advance(50ms);
      most_at_once = std::max(most_at_once, stack.sent.size());
      for (; !silent(); ++count) answer(next(stack.sent.front()->method));
    }
    return count;
  }
  std::size_t groups_that_are(std::string_view state) const {
    const auto rows = gateway.groups();
    return std::count_if(rows.begin(), rows.end(),
                         [&](const GroupView& row) { return row.affiliation == state; });
  }

  bool down = false;
  bool takes_subscribe = true;
  std::set<std::string> known;
  std::size_t published = 0;
  std::size_t most_at_once = 0;
};

}  // namespace

TEST_CASE_FIXTURE(Claiming, "when the gateway starts then the NOTIFY makes it affiliated") {
  const auto publish = soon(Method::publish);
  CHECK(publish->route.to == settings.peers[0].controlling_psi);
  CHECK(publish->headers.expires == signalling::longest_expiry);
  CHECK(publish->body.presence.value().of(group_id(), gateway_id()).value().size() == 1);
  publish->reply({200});
  const auto subscribe = soon(Method::subscribe);
  CHECK(subscribe->body.filter.value().tuples.at(0) == gateway_id().str());
  CHECK(group().affiliation == "affiliating");
  CHECK(tell_of(subscribe, true) == 200);  // Before the answer to the SUBSCRIBE.
  subscribe->reply({200});
  CHECK(group().affiliation == "affiliated");
  CHECK(log.back().kind == "affiliation");

  gateway.shut_down();
  time.advance(1h);
  CHECK(silent());
}

TEST_CASE_FIXTURE(Claiming, "when PUBLISH is refused then it is tried at growing intervals") {
  soon(Method::publish)->reply({403});
  CHECK(group().affiliation == "not-affiliated");
  for (const auto wait : {1s, 2s, 4s, 8s}) {
    time.advance(wait - 1ms);
    CHECK(silent());
    soon(Method::publish, 1ms)->reply({403});
  }
}

TEST_CASE_FIXTURE(Claiming, "when the peer drops the gateway then it affiliates again") {
  const auto subscribe = establish();
  SUBCASE("by a NOTIFY") {
    known.insert(subscribe->dialog->call_id);
    tell_of(subscribe, false);
  }
  SUBCASE("by ending the subscription") {
    tell_of(subscribe, true, Phase::terminated);
  }
  SUBCASE("by warning 120") {
    key(1001);
    next(Method::invite)->reply(signalling::refusal(403, mcptt::WarningCode::not_affiliated));
  }
  CHECK(group().affiliation == "not-affiliated");
  serve(35s);
  CHECK(published >= 1);
  CHECK(group().affiliation == "affiliated");
}

TEST_CASE_FIXTURE(Claiming, "when a short expiry is granted then it is renewed halfway") {
  soon(Method::publish)->reply({200, {.expires = 20s, .entity_tag = "tag"}});
  soon(Method::subscribe)->reply({200});
  CHECK(soon(Method::publish, 10s)->headers.if_match == "tag");
}

TEST_CASE_FIXTURE(Claiming, "when requests for unknown dialogs come then one check follows") {
  establish();
  for (int count = 0; count < 100; ++count) stack.on_unknown_dialog(PeerId{});
  CHECK(serve(3s) == 3);  // The check, a PUBLISH and a SUBSCRIBE.
  CHECK(group().affiliation == "affiliated");
}

TEST_CASE("when a peer of 1000 groups restarts then that is noticed with no flood") {
  Claiming rig(1000);
  std::string_view settled = "affiliated";
  SUBCASE("it takes SUBSCRIBE") {}
  SUBCASE("it takes only PUBLISH") {
    rig.takes_subscribe = false;
    settled = "unconfirmed";
  }
  rig.serve(2min);
  CHECK(rig.groups_that_are(settled) == 1000);
  CHECK(rig.serve(1min) <= 4);
  rig.known.clear();
  rig.published = 0;
  rig.serve(1min);
  CHECK(rig.published >= 1000);
  rig.serve(1min);
  CHECK(rig.groups_that_are(settled) == 1000);
  CHECK(rig.most_at_once <= 8);
}

TEST_CASE("when a peer of 1000 groups is down then one request at a time tries it") {
  Claiming rig(1000);
  rig.down = true;
  CHECK(rig.serve(5min) < 30);
  rig.down = false;
  rig.serve(90s);
  CHECK(rig.groups_that_are("affiliated") == 1000);
}

TEST_CASE("when radios are affiliated too then an emergency does not wait for that") {
  Claiming rig(1, true);
  rig.key(1001, emergency);
  rig.accept_next();
  CHECK(rig.results() == "1001 ptt accepted");
  rig.key(1001);
  rig.key(5000);
  CHECK(rig.soon(Method::publish)->info().calling_user == gateway_id());
  CHECK(rig.next(Method::publish)->info().calling_user == radio_id(1001));
  CHECK(rig.silent());
}

TEST_CASE_FIXTURE(Rig, "when affiliation is provisioned then nothing is sent") {
  time.advance(1h);
  CHECK(silent());
  CHECK(group().affiliation == "provisioned");
}

}  // namespace iwf::test
