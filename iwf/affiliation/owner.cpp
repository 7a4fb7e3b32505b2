#include "iwf/affiliation/owner.hpp"

#include <fmt/core.h>

#include "iwf/directory/directory.hpp"

namespace iwf::affiliation {
namespace {

using mcptt::WarningCode;
using signalling::refusal;
using signalling::Response;

constexpr std::size_t longest_name = 256;
/// The longest Expires counted from 1970, so that no affiliation ends sooner than is stated.
constexpr std::string_view far_expiry = "2106-02-07T06:28:15Z";

bool selects(const mcptt::Filter& filter, const McpttId& user) {
  return filter.tuples.empty() ||
         std::any_of(filter.tuples.begin(), filter.tuples.end(), [&](const std::string& tuple) {
           const auto id = McpttId::parse(tuple);
           return id && *id == user;
         });
}

/// None if the document is about somebody else.
std::optional<std::vector<std::string>> clients_in(const mcptt::Presence& presence,
                                                   const GroupId& group, const McpttId& user) {
  const auto found = presence.of(group, user);
  if (!found) return std::nullopt;
  const auto& empty = presence.unaffiliated;
  const bool named = !found->empty() || presence.entity == Uri(user) ||
                     std::find(empty.begin(), empty.end(), user) != empty.end();
  if (!named && (!empty.empty() || !presence.affiliations.empty())) return std::nullopt;
  std::vector<std::string> clients;
  for (const auto& one : *found) {
    if (one.status != mcptt::Affiliation::Status::deaffiliating) clients.push_back(one.client);
  }
  std::sort(clients.begin(), clients.end());
  clients.erase(std::unique(clients.begin(), clients.end()), clients.end());
  return clients;
}

}  // namespace

Owner::Owner(Membership& membership, Uri psi, std::uint64_t seed)
    : membership_(membership), psi_(std::move(psi)), random_(seed) {
  membership_.on_implicit_affiliation = [this](const GroupId& group, const McpttId& member) {
    on_implicit(group, member);
  };
}

void Owner::on_request(signalling::Incoming& incoming) {
  const auto& request = incoming.request();
  if (const auto refused = refuse_terms(request)) return incoming.reply(*refused);
  const auto place = place_of(incoming);
  if (!place) return incoming.reply(place.error());
  if (request.method == signalling::Method::subscribe) return subscribe(incoming, *place);

  incoming.reply(publish(request, *place));
  // After the 200, since a member who affiliates is at once told the group's state.
  const bool any = std::any_of(place->users->begin(), place->users->end(),
                               [](const auto& entry) { return !entry.second.clients.empty(); });
  if (any != place->seat.affiliated) {
    membership_.set_affiliated(place->subject.group, place->seat.member, any);
  }
  forget_if_idle(*place);
}

Result<Owner::Place, Response> Owner::place_of(const signalling::Incoming& incoming) {
  const auto& [method, headers, body] = incoming.request();
  std::optional<Subject> subject;
  if (body.info && body.info->request_uri && body.info->calling_user) {
    subject = {GroupId(*body.info->request_uri), *body.info->calling_user};
  }
  // RFC 3903 6 step 3. A refresh or a removal needs no body.
  if (method == signalling::Method::publish && !headers.if_match.empty()) {
    const auto known = entity_tags_.find(headers.if_match);
    if (known == entity_tags_.end()) return Response{.status = 412};
    if (subject.value_or(known->second) != known->second) return Response{.status = 412};
    subject = known->second;
  }
  if (!subject) return refusal(400, "no mcptt-request-uri or no mcptt-calling-user-id");

  const auto seat = membership_.seat_of(subject->group, subject->user);
  if (!seat || !incoming.is_from(seat->peer)) return refusal(403, WarningCode::not_a_member);
  Users& users = users_of(subject->group, *seat);
  if (users.size() >= most_users && subject->user != seat->member &&
      !users.contains(subject->user)) {
    return refusal(403, fmt::format("{} speaks for too many users", seat->member.str()));
  }
  return Place{*subject, *seat, &users};
}

Owner::Users& Owner::users_of(const GroupId& group, const Membership::Seat& seat) {
  const auto [entry, first] = seats_.try_emplace({group, seat.member});
  // The configuration names no client for a member that it affiliates.
  if (first && seat.affiliated) entry->second[seat.member].clients = {client_id_of(seat.member)};
  return entry->second;
}

Response Owner::publish(const signalling::Request& request, const Place& place) {
  const auto& [group, id] = place.subject;
  const auto& presence = request.body.presence;
  const bool leaves = request.headers.expires == 0s;
  if (!presence && !leaves && request.headers.if_match.empty()) {
    return refusal(400, "no application/pidf+xml body");
  }
  auto clients = presence ? clients_in(*presence, group, id) : std::nullopt;
  // 9.2.2.3.3: a document about another group or user changes nothing.
  if (leaves && (clients || !presence)) clients.emplace();
  const auto too_long = [](const std::string& name) { return name.size() > longest_name; };
  if (clients && clients->size() > most_clients) {
    return refusal(403, fmt::format("a user may have at most {} clients", most_clients));
  }
  if ((presence && too_long(presence->p_id)) ||
      (clients && std::any_of(clients->begin(), clients->end(), too_long))) {
    return refusal(400, fmt::format("a client ID or p-id is over {} bytes", longest_name));
  }

  User& user = (*place.users)[id];
  if (clients) {
    user.clients = std::move(*clients);
    for (auto& each : user.subscriptions) each.notify(presence ? presence->p_id : "");
  }
  entity_tags_.erase(user.entity_tag);
  user.entity_tag = fmt::format("{:016x}", random_());
  if (!user.clients.empty()) entity_tags_.emplace(user.entity_tag, place.subject);
  return {.status = 200,
          .headers = {.asserted_identity = psi_,
                      .expires = request.headers.expires,
                      .entity_tag = user.entity_tag}};
}

void Owner::subscribe(signalling::Incoming& incoming, const Place& place) {
  const auto& request = incoming.request();
  if (!request.headers.contact) return incoming.reply(refusal(400, "no Contact header"));
  if (request.body.filter && !selects(*request.body.filter, place.subject.user)) {
    return incoming.reply(refusal(488, "the filter does not select the calling user"));
  }
  User& user = (*place.users)[place.subject.user];
  if (user.subscriptions.size() >= most_subscriptions) user.subscriptions.pop_front();
  const auto state = [&user, subject = place.subject] {
    mcptt::Presence presence{.entity = Uri(subject.group)};
    if (user.clients.empty()) presence.unaffiliated = {subject.user};
    for (const auto& client : user.clients) {
      presence.affiliations.push_back({.group = subject.group,
                                       .user = subject.user,
                                       .client = client,
                                       .expires = std::string(far_expiry)});
    }
    return presence;
  };
  const auto ended = [&user, place](Subscription& gone) {
    user.subscriptions.remove_if([&](const Subscription& one) { return &one == &gone; });
    forget_if_idle(place);
  };
  user.subscriptions.emplace_back(Subscription::Owner{psi_, state, ended})
      .start(incoming, place.seat.peer);
}

void Owner::on_implicit(const GroupId& group, const McpttId& member) {
  User& user = seats_[{group, member}][member];
  user.clients = {client_id_of(member)};
  for (auto& each : user.subscriptions) each.notify();
}

void Owner::forget_if_idle(const Place& place) {
  const auto found = place.users->find(place.subject.user);
  if (found == place.users->end()) return;
  if (found->second.clients.empty() && found->second.subscriptions.empty()) {
    place.users->erase(found);
  }
}

}  // namespace iwf::affiliation
