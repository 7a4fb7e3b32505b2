#include "iwf/affiliation/claim.hpp"

#include <fmt/core.h>

#include <utility>

namespace iwf::affiliation {
namespace {

using signalling::longest_expiry;
using signalling::Method;
using signalling::Response;

/// Timer N of RFC 6665.
constexpr Duration notify_wait = 32s;

/// Halfway to the expiry that the peer has granted.
Duration renewal(std::optional<signalling::Seconds> granted) {
  return std::clamp<Duration>(granted.value_or(longest_expiry) / 2, 5s, 24h);
}

}  // namespace

Claim::Claim(Home& home, GroupId group, McpttId user, std::optional<RadioId> radio)
    : home_(home),
      group_(std::move(group)),
      user_(std::move(user)),
      radio_(radio),
      publish_(home.publishing, [this] { publish(); }),
      subscribe_(home.subscribing, [this] { subscribe(); }),
      confirmation_(home.services.scheduler) {
  publish_.ask();
}

std::string_view Claim::state() const {
  constexpr std::array names{"affiliating", "affiliated", "unconfirmed", "not-affiliated"};
  return names.at(static_cast<std::size_t>(state_));
}

void Claim::check() {
  if (publication_ || subscription_) return;
  // Not through the pacer, where it might wait behind the very failure that it looks for.
  if (subscribed_) {
    subscribe_.stop();
    subscribe();
  } else {
    publish_.stop();
    publish();
  }
}

void Claim::start_over(const std::string& why, Pacer::Lane lane) {
  drop_subscription();
  held_at_.reset();
  entity_tag_.clear();
  publication_.reset();
  confirmation_.stop();
  publish_.ask({}, lane);
  become(State::affiliating, why);
}

void Claim::deny(const std::string& why) {
  if (held_at_) fail({.status = 480}, why);
}

signalling::Route Claim::route() const {
  const Settings& all = home_.services.settings;
  return {home_.peer, all.participating_psi, all.peer(home_.peer).controlling_psi};
}

signalling::Request Claim::request_for(Method method) const {
  signalling::Request request{
      method, signalling::service_headers(home_.services.settings.participating_psi)};
  request.headers.presence_event = true;
  request.headers.expires = longest_expiry;
  request.body.info = {.request_uri = Uri(group_), .calling_user = user_};
  return request;
}

void Claim::publish() {
  auto request = request_for(Method::publish);
  request.headers.if_match = entity_tag_;
  auto& sessions = home_.services.sessions;
  request.body.presence = {
      .entity = Uri(group_),
      .affiliations = {{group_, user_, client_id_of(user_)}},
      .p_id = fmt::format("{:016x}{:016x}", sessions.random(), sessions.random())};
  publication_ = home_.services.stack.send(
      route(), request, [this](const Response& response) { on_published(response); });
}

void Claim::on_published(const Response& response) {
  publication_.reset();
  home_.publishing.note(response);
  const bool was_held = held_at_.has_value();
  if (!response.success()) {
    fail(response, "PUBLISH failed: " + response.describe());
    if (was_held && (response.status == 412 || response.transient())) home_.checked(false);
    return;
  }
  held_at_ = home_.services.scheduler.now();
  entity_tag_ = response.headers.entity_tag;
  publish_.succeed();
  publish_.ask(renewal(response.headers.expires));
  if (was_held) return home_.checked(true);

  if (!leg_ && !subscribe_.busy()) subscribe_.ask();
  // The NOTIFY may have come first.
  if (state_ == State::affiliated) return;
  become(State::affiliating);
  confirmation_.start(notify_wait, [this] { become(State::unconfirmed, "no NOTIFY has come"); });
}

void Claim::subscribe() {
  auto request = request_for(Method::subscribe);
  request.headers.contact = {std::string(home_.services.settings.participating_psi.user())};
  request.body.filter = {{user_.str()}};
  if (!leg_) {
    leg_ = home_.services.stack.open_dialog(route(), [this](auto given) { on_notify(*given); });
  }
  subscription_ =
      leg_->send(request, [this](const Response& response) { on_subscribed(response); });
}

void Claim::on_subscribed(const Response& response) {
  subscription_.reset();
  const bool refreshed = std::exchange(subscribed_, response.success());
  if (!refreshed) home_.subscribing.note(response);
  if (response.success()) {
    subscribe_.succeed();
    subscribe_.ask(renewal(response.headers.expires));
    if (refreshed && held_at_) held_at_ = home_.services.scheduler.now();
    if (refreshed) home_.checked(true);
    return;
  }
  drop_subscription();
  const auto why = "SUBSCRIBE failed: " + response.describe();
  if (refreshed) {
    fail({.status = 480}, why);
    if (response.status == 481 || response.transient()) home_.checked(false);
    return;
  }
  subscribe_.retry(response);
  if (held_at_) become(State::unconfirmed, why);
}

void Claim::on_notify(signalling::Incoming& notify) {
  const auto& [method, headers, body] = notify.request();
  if (method != Method::notify) return notify.reply({.status = 481});
  if (!headers.presence_event) return notify.reply({.status = 489});
  notify.reply({.status = 200});

  using Phase = signalling::SubscriptionState::Phase;
  const auto subscription = headers.subscription.value_or(signalling::SubscriptionState{});
  if (subscription.phase == Phase::terminated) {
    drop_subscription();
    // The subscription has a back-off of its own, for a peer that ends each one at once.
    const Response cause{.status = 480, .headers = {.retry_after = subscription.retry_after}};
    subscribe_.retry(cause);
    if (held_at_) fail(cause, "the peer ended the subscription");
    return;
  }
  if (subscription.expires && subscribed_ && !subscription_) {
    subscribe_.ask(renewal(subscription.expires));
  }
  if (subscription.phase == Phase::active && body.presence) take(*body.presence);
}

void Claim::take(const mcptt::Presence& presence) {
  const auto found = presence.of(group_, user_);
  if (!found) return;
  const auto has = [&](mcptt::Affiliation::Status status) {
    return std::any_of(found->begin(), found->end(),
                       [&](const mcptt::Affiliation& one) { return one.status == status; });
  };
  if (has(mcptt::Affiliation::Status::affiliated)) {
    become(State::affiliated);
  } else if (!has(mcptt::Affiliation::Status::affiliating)) {
    if (held_at_ || state_ == State::affiliated) {
      fail({.status = 480}, "the peer's NOTIFY leaves the user out");
    }
  }
}

void Claim::drop_subscription() {
  subscription_.reset();
  leg_.reset();
  subscribed_ = false;
  subscribe_.stop();
}

void Claim::fail(const Response& cause, const std::string& why) {
  held_at_.reset();
  entity_tag_.clear();
  publication_.reset();
  publish_.retry(cause);
  become(State::not_affiliated, why);
}

void Claim::become(State state, const std::string& why) {
  if (state != State::affiliating) confirmation_.stop();
  if (std::exchange(state_, state) == state) return;
  home_.services.events.publish(
      {state == State::not_affiliated || state == State::unconfirmed ? Severity::warning
                                                                     : Severity::info,
       "affiliation",
       fmt::format("{} is {}{}{}", user_.str(), this->state(), why.empty() ? "" : ": ", why),
       group_, radio_});
}

}  // namespace iwf::affiliation
