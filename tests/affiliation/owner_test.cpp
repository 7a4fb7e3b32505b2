#include "tests/support/rig.hpp"

namespace iwf::test {
namespace {

using signalling::longest_expiry;

GroupId rescue() {
  return *GroupId::parse("sip:rescue@lmr.example");
}

McpttId far_radio(const std::string& number) {
  return *McpttId::parse("sip:" + number + "@far.example");
}

Settings owning() {
  Settings settings = usual_settings();
  const Rights rights{Right::alert};
  settings.peers.push_back({.name = "other", .affiliate = false});
  settings.adapters[0].profile.allow = rights;
  settings.users = {{user("alice"), PeerId{}, {rights}},
                    {user("bob"), PeerId{}, {rights}},
                    {user("far"), PeerId{}, {rights}, "far.example"}};
  settings.groups = {{.id = rescue(),
                      .type = GroupType::chat,
                      .channel = {{}, Talkgroup{fire}},
                      .members = {user("alice"), user("bob"), user("far")},
                      .affiliated = {user("bob")},
                      .allow = rights}};
  return settings;
}

Request asking(Method method, const McpttId& who, signalling::Seconds expires = longest_expiry) {
  Request request{method, signalling::service_headers(Uri(user("participating")))};
  request.headers.contact = signalling::Contact{"peer"};
  request.headers.presence_event = true;
  request.headers.expires = expires;
  request.body.info = {.request_uri = Uri(rescue()), .calling_user = who};
  return request;
}

Request publishing(const McpttId& who, const std::vector<std::string>& clients = {"urn:a"},
                   const std::string& p_id = "p") {
  Request request = asking(Method::publish, who);
  request.body.presence = {.entity = Uri(rescue()), .p_id = p_id};
  for (const auto& client : clients) {
    request.body.presence->affiliations.push_back({rescue(), who, client});
  }
  return request;
}

struct Owning : Rig {
  Owning() : Rig(owning()) {}

  GivenPtr give(const Request& request, PeerId sender = {}) {
    return stack.give(request, settings.controlling_psi, sender);
  }
  /// Answers the next NOTIFY, and returns its clients.
  std::string notified() {
    const auto notify = next(Method::notify);
    notify->reply({200});
    std::string clients;
    for (const auto& one : notify->body.presence.value().affiliations) clients += one.client + " ";
    return clients;
  }
  /// The members who hear a new alert.
  std::string audience() {
    ask(++radios, Action::alert);
    std::set<std::string> names;
    while (!silent()) {
      const auto message = next(Method::message);
      names.emplace(message->info().request_uri.value().user());
      message->reply({200});
    }
    std::string list;
    for (const auto& name : names) list += name + " ";
    return list;
  }

  unsigned radios = 1000;
};

}  // namespace

TEST_CASE_FIXTURE(Owning, "when a member publishes then it hears alerts until it withdraws") {
  CHECK(audience() == "bob ");
  const auto given = give(publishing(user("alice")));
  CHECK(given->status() == 200);
  CHECK(given->last().headers.expires == longest_expiry);
  CHECK(audience() == "alice bob ");
  CHECK(give(asking(Method::publish, user("alice"), 0s))->status() == 200);
  CHECK(give(asking(Method::publish, user("bob"), 0s))->status() == 200);
  CHECK(audience().empty());
  CHECK(group().affiliation == "local");
}

TEST_CASE_FIXTURE(Owning, "when a request is unfit then each cause has its status") {
  const auto brief = give(asking(Method::publish, user("alice"), 60s));
  CHECK(brief->status() == 423);
  CHECK(brief->last().headers.min_expires == longest_expiry);
  CHECK(give(asking(Method::subscribe, user("alice"), 60s))->status() == 423);
  CHECK(give(asking(Method::publish, user("alice")))->status() == 400);
  CHECK(give(publishing(user("stranger")))->status() == 403);
  CHECK(give(publishing(user("alice")), PeerId{1})->status() == 403);
  CHECK(give(asking(Method::subscribe, user("alice")), PeerId{1})->status() == 403);
  auto request = publishing(user("alice"));
  request.headers.presence_event = false;
  CHECK(give(request)->status() == 489);
  request = asking(Method::subscribe, user("alice"));
  request.body.filter = {{user("bob").str()}};
  CHECK(give(request)->status() == 488);
  std::vector<std::string> clients;
  while (clients.size() <= affiliation::Owner::most_clients) {
    clients.push_back("urn:" + std::to_string(clients.size()));
  }
  CHECK(give(publishing(user("alice"), clients))->status() == 403);
  CHECK(audience() == "bob ");
}

TEST_CASE_FIXTURE(Owning, "when the document is about somebody else then nothing changes") {
  auto request = publishing(user("alice"));
  request.body.info->calling_user = user("bob");
  CHECK(give(request)->status() == 200);
  CHECK(audience() == "bob ");
}

TEST_CASE_FIXTURE(Owning, "when an entity tag is used then only the latest one counts") {
  Request bare = asking(Method::publish, user("alice"));
  bare.body = {};
  bare.headers.if_match = give(publishing(user("alice")))->last().headers.entity_tag;
  const auto refreshed = give(bare);
  CHECK(refreshed->status() == 200);
  CHECK(give(bare)->status() == 412);
  CHECK(audience() == "alice bob ");
  bare.headers.if_match = refreshed->last().headers.entity_tag;
  bare.headers.expires = 0s;
  CHECK(give(bare)->status() == 200);
  CHECK(audience() == "bob ");
}

TEST_CASE_FIXTURE(Owning, "when changes come during a NOTIFY then one more has the latest") {
  REQUIRE(give(asking(Method::subscribe, user("alice")))->status() == 200);
  const auto first = next(Method::notify);
  CHECK(first->body.presence.value().affiliations.empty());
  give(publishing(user("alice"), {"urn:a"}, "one"));
  give(publishing(user("alice"), {"urn:b", "urn:c"}, "two"));
  CHECK(silent());
  first->reply({200});
  CHECK(stack.sent.at(0)->body.presence.value().p_id == "two");
  CHECK(notified() == "urn:b urn:c ");
  CHECK(silent());
}

TEST_CASE_FIXTURE(Owning, "when a subscription is a fetch, fails or is replaced then it ends") {
  const Request again = asking(Method::subscribe, user("bob"));
  const auto dialog = give(again)->dialog;
  CHECK_FALSE(notified().empty());
  CHECK(stack.give(again, dialog)->status() == 200);
  SUBCASE("fetch") {
    notified();
    CHECK(stack.give(asking(Method::subscribe, user("bob"), 0s), dialog)->status() == 200);
    CHECK(stack.sent.at(0)->headers.subscription.value().phase ==
          signalling::SubscriptionState::Phase::terminated);
    notified();
  }
  SUBCASE("fails") {
    next(Method::notify)->reply({481});
  }
  SUBCASE("replaced") {
    for (std::size_t count = 0; count < affiliation::Owner::most_subscriptions; ++count)
      give(again);
  }
  CHECK(dialog->handler.expired());
}

TEST_CASE_FIXTURE(Owning, "when an alert affiliates its sender then the subscriber is told") {
  give(asking(Method::subscribe, user("alice")));
  CHECK(notified().empty());
  Request alert = asking(Method::message, user("alice"));
  alert.body.info->alert = true;
  CHECK(give(alert)->status() == 200);
  std::erase_if(stack.sent, [](const SentPtr& sent) { return sent->method == Method::message; });
  CHECK_FALSE(notified().empty());
}

TEST_CASE_FIXTURE(Owning, "when users share a seat then it is affiliated while any of them is") {
  give(publishing(far_radio("1")));
  give(publishing(far_radio("2")));
  give(asking(Method::publish, far_radio("1"), 0s));
  CHECK(audience() == "bob far ");
  give(asking(Method::publish, far_radio("2"), 0s));
  CHECK(audience() == "bob ");
}

}  // namespace iwf::test
