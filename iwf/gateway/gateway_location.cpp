// Between the radios' positions and their calls for help.
#include "iwf/gateway/gateway.hpp"

namespace iwf {

void Gateway::move_alert(radio::Channel channel, RadioId radio, const Position& position) {
  if (auto* const line = private_.find(channel)) line->move_alert(radio, position);
  if (const auto found = routes_.find(channel); found != routes_.end()) {
    found->second.visit([&](auto& group) { group.move_alert(radio, position); });
  }
}

void Gateway::follow_restored() {
  for (const auto& [channel, route] : routes_) {
    for (const auto& entry : roster_.on(channel)) tracker_.follow(channel, entry.first);
  }
  for (const auto* line : private_.lines()) tracker_.follow(line->channel(), line->radio().number);
}

}  // namespace iwf
