#include "iwf/affiliation/client.hpp"

#include <fmt/core.h>

#include <utility>

namespace iwf::affiliation {
namespace {

constexpr Duration check_interval = 30s;
constexpr Duration least_check_interval = 5s;

}  // namespace

void Client::add(const GroupSettings& group) {
  if (!group.home || !services_.settings.peer(*group.home).affiliate) return;
  const McpttId& gateway = services_.settings.gateway_id;
  const auto added = peers_.try_emplace(*group.home, services_, *group.home);
  Peer& peer = added.first->second;
  peer.claims.try_emplace({group.id, gateway}, peer.home, group.id, gateway, std::nullopt);
  if (!added.second) return;
  peer.home.checked = [this, &peer](bool remembered) { on_checked(peer, remembered); };
  peer.check.start(check_interval, [this, &peer] { check(peer); });
}

void Client::remove(const GroupSettings& group) {
  const auto found = group.home ? peers_.find(*group.home) : peers_.end();
  if (found == peers_.end()) return;
  Peer& peer = found->second;
  auto claim = peer.claims.lower_bound({group.id, McpttId()});
  while (claim != peer.claims.end() && claim->first.first == group.id) {
    if (claim->first.second != services_.settings.gateway_id) --peer.radio_claims;
    claim = peer.claims.erase(claim);
  }
}

void Client::heard(const GroupSettings& group, RadioId radio) {
  const auto found = group.home ? peers_.find(*group.home) : peers_.end();
  if (found == peers_.end() || !services_.settings.peer(found->first).affiliate_radios) return;
  Peer& peer = found->second;
  const auto id = services_.directory.id_of(group.channel.adapter, radio);
  if (!id || peer.radio_claims == most_radio_claims) return;
  if (!peer.claims.try_emplace({group.id, *id}, peer.home, group.id, *id, radio).second) return;
  if (++peer.radio_claims == most_radio_claims) {
    services_.events.publish({Severity::warning, "affiliation",
                              fmt::format("no further radios are affiliated at peer {}",
                                          services_.settings.peer(found->first).name)});
  }
}

void Client::refused(const GroupSettings& group, const McpttId& user,
                     const signalling::Response& response) {
  const auto peer = group.home ? peers_.find(*group.home) : peers_.end();
  const bool denied =
      response.status == 403 && response.headers.warns(mcptt::WarningCode::not_affiliated);
  if (peer == peers_.end() || (!denied && response.status != 481)) return;
  if (denied) {
    auto& claims = peer->second.claims;
    auto claim = claims.find({group.id, user});
    if (claim == claims.end()) claim = claims.find({group.id, services_.settings.gateway_id});
    if (claim != claims.end()) claim->second.deny("the peer answered " + response.describe());
  }
  suspect(peer->first);
}

void Client::suspect(PeerId id) {
  const auto found = peers_.find(id);
  if (found == peers_.end()) return;
  Peer& peer = found->second;
  peer.check.start_at(std::max(peer.checked_at + least_check_interval, services_.scheduler.now()),
                      [this, &peer] { check(peer); });
}

/// A restart loses every claim made before it, so the oldest one speaks for them all.
void Client::check(Peer& peer) {
  peer.checked_at = services_.scheduler.now();
  peer.check.start(check_interval, [this, &peer] { check(peer); });
  Claim* oldest = nullptr;
  for (auto& [key, claim] : peer.claims) {
    if (claim.held_at() && (!oldest || claim.held_at() < oldest->held_at())) oldest = &claim;
  }
  if (oldest) oldest->check();
}

void Client::on_checked(Peer& peer, bool remembered) const {
  // A peer that never remembers is not restarting, and must not get every claim at each check.
  const auto lane =
      std::exchange(peer.forgetful, !remembered) ? Pacer::Lane::slow : Pacer::Lane::fast;
  if (remembered) return;
  const auto why =
      fmt::format("peer {} may have restarted", services_.settings.peer(peer.home.peer).name);
  for (auto& [key, claim] : peer.claims) {
    if (claim.held_at()) claim.start_over(why, lane);
  }
}

std::string_view Client::state(const GroupSettings& group) const {
  if (!group.home) return "local";
  if (!services_.settings.peer(*group.home).affiliate) return "provisioned";
  const auto peer = peers_.find(*group.home);
  if (peer == peers_.end()) return "unconfirmed";
  return peer->second.claims.at({group.id, services_.settings.gateway_id}).state();
}

}  // namespace iwf::affiliation
