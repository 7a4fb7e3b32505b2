#include "tools/iwf-lab/bench.hpp"

#include <fmt/core.h>

#include "mcptt/client_states.hpp"

namespace iwf::lab {

Result<std::unique_ptr<Bench>> Bench::set_up(const Stage& stage, const Settings& settings,
                                             const Scenario& scenario, Duration limit) {
  if (const auto& fault = stage.recordings.fault()) return *fault;
  auto status = status::Client::connect(settings.status_socket, limit);
  if (!status) return status.error();
  const auto network = sip::resolve_network(settings);

  auto bench = std::make_unique<Bench>(stage, settings, std::move(*status));
  for (const auto& step : scenario) {
    const bool has_party = step.group && (step.group->home || step.member);
    if (!has_party || bench->parties_.contains(key_of(step))) continue;
    if (auto error = bench->add(step, network)) return *error;
  }
  // Connecting runs the loop, so it waits until every party is there.
  for (const auto& step : scenario) {
    if (!step.group || bench->radios_.contains(step.group->channel.adapter)) continue;
    const auto adapter = step.group->channel.adapter;
    auto radios = RadioSide::connect(stage, settings.adapter(adapter), limit);
    if (!radios) return radios.error();
    bench->radios_[adapter] = std::move(*radios);
    if (auto error = bench->await_link(settings.adapter(adapter).name, limit)) return *error;
  }
  return bench;
}

std::optional<Error> Bench::await_link(const std::string& adapter, Duration limit) {
  const Facts linked{{"name", adapter}, {"up", "true"}};
  const Time end = stage_.loop.scheduler().now() + limit;
  while (true) {
    const auto reply = status_.ask("adapters");
    if (!reply) return reply.error();
    const auto rows = facts_of_rows(*reply, "adapters");
    if (!rows) return rows.error();
    for (const auto& row : *rows) {
      if (row.satisfies(linked)) return std::nullopt;
    }
    if (stage_.loop.scheduler().now() >= end) {
      return Error{fmt::format("adapter {}: the gateway does not show its link as up", adapter)};
    }
    stage_.loop.run_until([] { return false; }, 10ms);
  }
}

Bench::Key Bench::key_of(const Step& step) {
  if (step.private_line) return {step.group->id, user_of(*step.group)};
  return {step.group->id, step.member ? step.member->user : McpttId{}};
}

std::optional<Error> Bench::add(const Step& step, const sip::Network& network) {
  const PeerId peer = step.member ? step.member->peer : *step.group->home;
  if (!wires_.contains(peer)) {
    auto opened = Wire::open(stage_.loop, stage_.ladder, network.peers.at(number(peer)),
                             network.resource_priorities);
    if (!opened) {
      return Error{fmt::format("cannot stand in for peer {}: {}", settings_.peer(peer).name,
                               opened.error().message)};
    }
    Wire& added = *(wires_[peer] = std::move(*opened));
    auto& owner =
        registrars_.try_emplace(peer, settings_.peer(peer).controlling_psi).first->second.owner;
    added.stack().on_request(
        [this, &added, &owner](std::unique_ptr<signalling::Incoming> incoming) {
          // Not drawn: it comes at the gateway's own pace, and is no part of any scenario.
          if (const auto method = incoming->request().method;
              method == signalling::Method::publish || method == signalling::Method::subscribe) {
            return owner.on_request(*incoming);
          }
          dispatch(added, std::move(incoming));
        });
  }
  parties_[key_of(step)] =
      std::make_unique<Party>(stage_, *wires_.at(peer), settings_, *step.group, step.member);
  return std::nullopt;
}

Party* Bench::party_without_group(const Wire& wire, const signalling::Request& request) {
  const auto info = request.body.info.value_or(mcptt::Info{});
  const auto& listed = request.body.recipients;
  const Uri user = listed && listed->users.size() == 1 ? Uri(listed->users.front())
                                                       : info.request_uri.value_or(Uri{});
  const bool is_private = info.session_type == mcptt::SessionType::private_call;
  for (const auto& [key, party] : parties_) {
    if (&party->wire() != &wire) continue;
    if (is_location_report(request) && party->locating()) return party.get();
    if (!is_private || !party->is_line() || Uri(key.second) != user) continue;
    // A receipt need not name the radio.
    if (is_receipt(request) || Uri(key.first) == Uri(info.calling_user.value_or(McpttId{}))) {
      return party.get();
    }
  }
  return nullptr;
}

void Bench::dispatch(Wire& wire, std::unique_ptr<signalling::Incoming> incoming) {
  if (auto* const party = party_without_group(wire, incoming->request())) {
    return party->receive(wire.receive(std::move(incoming), "", false));
  }
  const auto info = incoming->request().body.info.value_or(mcptt::Info{});
  const Uri addressee = info.request_uri.value_or(Uri{});
  // Only toward a member is the group named apart from the addressee.
  const bool for_member = info.calling_group && Uri(*info.calling_group) != addressee;
  const Key key =
      for_member ? Key{*info.calling_group, McpttId(addressee)} : Key{GroupId(addressee), {}};
  auto arrival =
      wire.receive(std::move(incoming), for_member ? short_name(key.second, settings_) : "", false);
  if (const auto found = parties_.find(key); found != parties_.end()) {
    return found->second->receive(std::move(arrival));
  }
  // Neither accepted nor refused: nobody would hear an emergency there.
  const bool is_private = info.session_type == mcptt::SessionType::private_call;
  const char* const absent = is_private ? "line" : for_member ? "member" : "group";
  wire.reply(std::move(arrival),
             signalling::refusal(480, fmt::format("the {} is not in the scenario", absent)));
}

std::vector<std::string> Bench::joined(const GroupSettings& group) const {
  std::vector<std::string> names;
  for (const auto& [key, party] : parties_) {
    if (!group.home && key.first == group.id && party->in_call()) names.push_back(party->name());
  }
  return names;
}

Result<Facts> Bench::state(const std::string& command, const GroupSettings& group,
                           std::optional<RadioId> radio) {
  const auto reply = status_.ask(command);
  if (!reply) return reply.error();
  const auto rows = facts_of_rows(*reply, command);
  if (!rows) return rows.error();
  Facts key = command == "locations" ? Facts{} : facts_of(group.channel);
  key.add("adapter", settings_.adapter(group.channel.adapter).name);
  if (radio) key.add("radio", std::to_string(number(*radio)));
  for (const auto& row : *rows) {
    if (row.satisfies(key)) return row;
  }
  if (command == "calls" && group.channel.is_private()) {
    // A line at rest is not listed.
    return Facts{{"emergency", std::string(mcptt::Mepp::names[0])},
                 {"emergency_call", std::string(mcptt::Mepc::names[0])},
                 {"alert", std::string(mcptt::Mpea::names[0])}};
  }
  if (command == "calls") return Facts{{"state", std::string(none)}};
  if (radio) return Facts{};
  return Error{
      fmt::format("the daemon has no group {}; does it run this configuration?", group.id.str())};
}

std::optional<Error> Bench::fault() const {
  for (const auto& entry : radios_) {
    if (entry.second->fault()) return entry.second->fault();
  }
  return stage_.recordings.fault();
}

const Arrival* Bench::any_held() const {
  for (const auto& entry : parties_) {
    if (const auto* const held = entry.second->held()) return held;
  }
  return nullptr;
}

void Bench::forget_heard() {
  for (const auto& entry : radios_) entry.second->forget();
  for (const auto& entry : parties_) entry.second->forget();
}

bool Bench::busy() const {
  return any_held() || std::any_of(parties_.begin(), parties_.end(),
                                   [](const auto& entry) { return entry.second->in_call(); });
}

void Bench::leave() {
  for (const auto& entry : parties_) entry.second->leave();
}

void Bench::stop_listening() {
  for (const auto& entry : radios_) entry.second->stop_listening();
}

bool Bench::all_answered() const {
  return std::all_of(wires_.begin(), wires_.end(),
                     [](const auto& entry) { return entry.second->answered(); });
}

}  // namespace iwf::lab
