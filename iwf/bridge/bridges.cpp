#include "iwf/bridge/bridges.hpp"

#include "iwf/bridge/participant_bridge.hpp"
#include "iwf/bridge/server_bridge.hpp"
#include "iwf/role/services.hpp"

namespace iwf::bridge {
namespace {

constexpr Duration sweep_time = 10s;
/// Only a call for help or a dialog makes a line's bridge beyond these.
constexpr std::size_t most_lines = 10'000;

std::unique_ptr<Bridge> make_bridge(Context& context, const GroupSettings& group) {
  if (group.home) return std::make_unique<ParticipantBridge>(context, group);
  return std::make_unique<ServerBridge>(context, group);
}

}  // namespace

Bridges::Bridges(Context& context) : context_(context), sweep_(context.scheduler) {
  follow_settings();
}

void Bridges::follow_settings() {
  Slots before = std::exchange(slots_, {});
  for (const GroupSettings& group : context_.settings.groups) {
    const auto found = before.find(group.channel);
    if (found != before.end() && is_same_group(found->second.settings, group))
      slots_.insert(before.extract(found));
    Slot& slot = slots_[group.channel];
    slot.settings = group;
    if (auto* const server = dynamic_cast<ServerBridge*>(slot.bridge.get())) server->read_members();
  }
  while (!before.empty()) {
    auto gone = before.extract(before.begin());
    if (!gone.mapped().bridge) continue;
    gone.mapped().bridge->shut_down("the configuration has changed");
    retired_.push_back(std::move(gone));
    if (!sweep_.running()) sweep_.start(sweep_time, [this] { sweep(); });
  }
}

Bridge* Bridges::at(radio::Channel channel) {
  if (channel.is_private()) {
    const auto found = lines_.find(channel);
    return found == lines_.end() ? nullptr : found->second.bridge.get();
  }
  const auto found = slots_.find(channel);
  if (found == slots_.end()) return nullptr;
  auto& [group, bridge] = found->second;
  if (!bridge) bridge = make_bridge(context_, group);
  return bridge.get();
}

Bridge& Bridges::for_dialog(const signalling::MediaUse& use) {
  return use.channel.is_private() ? line_at(use.channel, use.arbitrates) : *at(use.channel);
}

Bridge& Bridges::line_at(radio::Channel channel, bool arbitrates) {
  auto& [settings, bridge] = lines_[channel];
  if (bridge && (bridge->has_call() || settings.home.has_value() != arbitrates)) return *bridge;
  settings = {.home = arbitrates ? std::nullopt : std::optional(PeerId{}), .channel = channel};
  const auto old = std::exchange(bridge, make_bridge(context_, settings));
  if (old) bridge->take_over(*old);
  if (!sweep_.running()) sweep_.start(sweep_time, [this] { sweep(); });
  return *bridge;
}

void Bridges::sweep() {
  const Time then = context_.now() - sweep_time;
  std::erase_if(lines_, [&](const auto& entry) { return entry.second.bridge->unused_since(then); });
  std::erase_if(retired_, [](const auto& gone) { return !gone.mapped().bridge->has_call(); });
  if (!lines_.empty() || !retired_.empty()) sweep_.start(sweep_time, [this] { sweep(); });
}

void Bridges::on_radio(const radio::Input& input) {
  const auto channel = media_channel(input);
  if (!channel) return;
  // With no call, a key-up starts one of the radio's own, and its first words wait in this bridge.
  if (const auto* const key_up = std::get_if<radio::Request>(&input);
      key_up && channel->is_private()) {
    if (lines_.size() < most_lines || key_up->priority != Priority::normal) {
      line_at(*channel, !context_.settings.private_calls_at_peer);
    }
  }
  if (Bridge* const bridge = at(*channel)) bridge->on_radio(input);
}

void Bridges::shut_down() {
  constexpr auto why = "the gateway is stopping";
  for (auto& [channel, slot] : slots_) {
    if (slot.bridge) slot.bridge->shut_down(why);
  }
  for (auto& [channel, line] : lines_) line.bridge->shut_down(why);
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
