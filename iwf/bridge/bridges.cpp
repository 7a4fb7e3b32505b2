#include "iwf/bridge/bridges.hpp"

#include "iwf/bridge/participant_bridge.hpp"
#include "iwf/bridge/server_bridge.hpp"

namespace iwf::bridge {

Bridges::Bridges(Context& context) : context_(context) {
  for (const auto& group : context.settings.groups) slots_[group.channel].group = &group;
}

Bridge* Bridges::at(radio::Channel channel) {
  const auto found = slots_.find(channel);
  if (found == slots_.end()) return nullptr;
  auto& [group, bridge] = found->second;
  if (!bridge && group->home) bridge = std::make_unique<ParticipantBridge>(context_, *group);
  if (!bridge) bridge = std::make_unique<ServerBridge>(context_, *group);
  return bridge.get();
}

void Bridges::on_radio(const radio::Input& input) {
  const auto channel = media_channel(input);
  if (Bridge* const bridge = channel ? at(*channel) : nullptr) bridge->on_radio(input);
}

void Bridges::shut_down() {
  for (auto& [channel, slot] : slots_) {
    if (slot.bridge) slot.bridge->shut_down();
  }
}

std::optional<radio::Channel> media_channel(const radio::Input& input) {
  using Found = std::optional<radio::Channel>;
  return std::visit(Overloaded{[](const radio::LinkState&) { return Found(); },
                               [](const radio::PositionReport&) { return Found(); },
                               [](const radio::Request& request) {
                                 const bool key_up = request.action == radio::Action::ptt;
                                 return key_up ? Found(request.channel) : Found();
                               },
                               [](const auto& other) { return Found(other.channel); }},
                    input);
}

}  // namespace iwf::bridge
