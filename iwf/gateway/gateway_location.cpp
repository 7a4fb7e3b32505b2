// Between the radios' positions and their calls for help.
#include "iwf/gateway/gateway.hpp"

namespace iwf {

void Gateway::move_alert(radio::Channel channel, RadioId radio, const Position& position) {
  if (auto* const line = private_.find(channel)) line->move_alert(radio, position);
  if (const auto found = routes_.find(channel); found != routes_.end()) {
    std::visit([&](auto* group) { group->move_alert(radio, position); }, found->second.group);
  }
}

/// A restart leaves in the roster only the radios that have called for help.
void Gateway::follow_restored() {
  for (const auto& [channel, route] : routes_) {
    for (const auto& entry : roster_.on(channel)) tracker_.follow(channel, entry.first);
  }
  for (const CallView& line : private_.view()) {
    for (std::size_t at = 0; at < links_.size(); ++at) {
      if (links_[at].name != line.adapter) continue;
      tracker_.follow(radio::Channel::line(AdapterId{at}, line.radio, line.target), line.radio);
    }
  }
}

}  // namespace iwf
