#include "tools/iwf-lab/bench.hpp"

#include <fmt/core.h>

namespace iwf::lab {

Result<std::unique_ptr<Bench>> Bench::set_up(Loop& loop, Ladder& ladder, const Settings& settings,
                                             const Scenario& scenario, Duration limit) {
  auto status = status::Client::connect(settings.status_socket, limit);
  if (!status) return status.error();
  const auto network = sip::resolve_network(settings);
  if (!network) return network.error();

  auto bench = std::make_unique<Bench>(settings, std::move(*status));
  for (const auto& step : scenario) {
    if (!step.group || bench->controllers_.contains(step.group->id)) continue;
    if (auto error = bench->add(*step.group, loop, ladder, *network)) return *error;
  }
  // Connecting runs the loop, so it waits until every group has its controller.
  for (const auto& step : scenario) {
    if (!step.group || bench->radios_.contains(step.group->channel.adapter)) continue;
    const auto adapter = step.group->channel.adapter;
    auto radios = RadioSide::connect(loop, ladder, settings.adapter(adapter), limit);
    if (!radios) return radios.error();
    bench->radios_[adapter] = std::move(*radios);
  }
  return bench;
}

std::optional<Error> Bench::add(const GroupSettings& group, Loop& loop, Ladder& ladder,
                                const sip::Network& network) {
  const PeerId peer = *group.home;
  if (!wires_.contains(peer)) {
    auto opened =
        Wire::open(loop, ladder, network.peers.at(number(peer)), network.resource_priorities);
    if (!opened) {
      return Error{fmt::format("cannot stand in for peer {}: {}", settings_.peer(peer).name,
                               opened.error().message)};
    }
    Wire& added = *(wires_[peer] = std::move(*opened));
    added.stack().on_request([this, &added](std::unique_ptr<signalling::Incoming> incoming) {
      dispatch(added, std::move(incoming));
    });
  }
  controllers_[group.id] = std::make_unique<GroupController>(wire(group), settings_, group);
  return std::nullopt;
}

void Bench::dispatch(Wire& wire, std::unique_ptr<signalling::Incoming> incoming) {
  auto arrival = wire.receive(std::move(incoming), false);
  const auto& info = arrival.request().body.info;
  const auto found = info && info->request_uri ? controllers_.find(GroupId(*info->request_uri))
                                               : controllers_.end();
  if (found != controllers_.end()) return found->second->receive(std::move(arrival));
  // Neither accepted nor refused: nobody would hear an emergency on such a group.
  wire.reply(std::move(arrival), signalling::refusal(480, "the group is not in the scenario"));
}

Result<Facts> Bench::state(const GroupSettings& group, std::optional<RadioId> radio) {
  const std::string command = radio ? "radios" : "groups";
  const auto reply = status_.ask(command);
  if (!reply) return reply.error();
  const auto rows = facts_of_rows(*reply, command);
  if (!rows) return rows.error();
  Facts key{{"adapter", settings_.adapter(group.channel.adapter).name},
            {"talkgroup", std::to_string(number(group.channel.talkgroup))}};
  if (radio) key.add("radio", std::to_string(number(*radio)));
  for (const auto& row : *rows) {
    if (row.satisfies(key)) return row;
  }
  if (radio) return Facts{};
  return Error{
      fmt::format("the daemon has no group {}; does it run this configuration?", group.id.str())};
}

std::optional<Error> Bench::fault() const {
  for (const auto& entry : radios_) {
    if (entry.second->fault()) return entry.second->fault();
  }
  return std::nullopt;
}

const Arrival* Bench::any_held() const {
  for (const auto& entry : controllers_) {
    if (const auto* const held = entry.second->held()) return held;
  }
  return nullptr;
}

void Bench::forget_heard() {
  for (const auto& entry : radios_) entry.second->forget();
}

bool Bench::busy() const {
  return any_held() || std::any_of(controllers_.begin(), controllers_.end(),
                                   [](const auto& entry) { return entry.second->in_call(); });
}

void Bench::leave() {
  for (const auto& entry : controllers_) entry.second->leave();
}

bool Bench::all_answered() const {
  return std::all_of(wires_.begin(), wires_.end(),
                     [](const auto& entry) { return entry.second->answered(); });
}

}  // namespace iwf::lab
