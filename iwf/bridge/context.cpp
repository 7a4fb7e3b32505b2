#include "iwf/bridge/context.hpp"

#include <fmt/core.h>

namespace iwf::bridge {
namespace {

// clang-format off
constexpr auto counter_table = std::to_array<Count>({
  {"transmissions",          "Transmissions that have ended, in either direction"},
  {"packets_in",             "Speech packets received"},
  {"packets_out",            "Speech packets sent"},
  {"packets_from_strangers", "Packets dropped because the SDP did not name their source"},
  {"packets_malformed",      "Packets dropped because they could not be read"},
  {"packets_unsent",         "Packets that the system would not send"},
  {"frames_lost",            "Frames that the network lost or brought too late"},
  {"frames_dropped",         "Frames that had no floor, or no room to wait"},
  {"frames_skipped",         "Frames of pauses that were left out to catch up"},
  {"calls_without_ports",    "Dialogs that found no free media ports"},
});
// clang-format on

}  // namespace

std::vector<Count> Counters::list() const {
  static_assert(counter_table.size() == std::tuple_size_v<decltype(values_)>);
  std::vector<Count> counts(counter_table.begin(), counter_table.end());
  for (std::size_t at = 0; at < counts.size(); ++at) counts[at].value = values_.at(at).load();
  return counts;
}

std::vector<Spread> Counters::spreads() const {
  std::vector<Spread> spreads;
  spreads.reserve(histograms_.size());
  for (const Histogram& histogram : histograms_) spreads.push_back(histogram.spread());
  return spreads;
}

mcptt::FloorTimers Context::floor_timers() const {
  const Timers& timers = settings.timers;
  return {timers.talker_silence, timers.talk_limit, timers.revoke_grace, timers.floor_repeat};
}

void publish(Context& context, const GroupSettings& group, const Transmission& transmission) {
  const auto& [user, radio, priority, access, frames, lost, dropped, skipped, why] = transmission;
  context.counters.add(Counter::transmissions);
  context.counters.add(Counter::frames_lost, lost);
  context.counters.add(Counter::frames_dropped, dropped);
  context.counters.add(Counter::frames_skipped, skipped);

  const auto whole = [](auto value) { return static_cast<std::int64_t>(value); };
  const std::int64_t length = whole(frames) * (frame_time / 1ms);
  const std::string who = user.empty() ? "an unnamed talker" : user.str();
  Event event{dropped > 0 ? Severity::warning : Severity::info, "transmission",
              fmt::format("{} at {} priority for {} ms, {}, {} frames lost, {} dropped: {}", who,
                          name(priority), length,
                          access ? fmt::format("access {} ms", *access / 1ms) : "no access", lost,
                          dropped, why),
              group.shown_id(), radio};
  event.details = {{"user", user.str()},
                   {"from", radio ? "radio" : "mcptt"},
                   {"priority", std::string(name(priority))},
                   {"length_ms", length},
                   {"frames_lost", whole(lost)},
                   {"frames_dropped", whole(dropped)},
                   {"ended", why}};
  if (group.channel.is_private()) {
    event.radio = group.channel.radio;
    event.details.push_back({"target", whole(number(group.channel.target))});
  }
  if (access) event.details.push_back({"access_ms", *access / 1ms});
  context.events.publish(event);
}

}  // namespace iwf::bridge
