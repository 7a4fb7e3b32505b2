#include "iwf/bridge/histogram.hpp"

#include <algorithm>

namespace iwf::bridge {
namespace {

struct HistogramScale {
  std::string_view name;
  std::string_view meaning;
  std::array<Duration, Histogram::bounds> bounds;
};

constexpr HistogramScale access_scale{
    "access_time",
    "From a radio's key-up to the floor, or from an MCPTT talker's floor to an open radio channel",
    {5ms, 10ms, 20ms, 50ms, 100ms, 150ms, 200ms, 300ms, 500ms, 750ms, 1s, 2s, 5s, 10s}};
constexpr HistogramScale delay_scale{
    "added_delay",
    "How long the gateway keeps a frame of speech that comes once the way is open",
    {1ms, 2ms, 5ms, 10ms, 20ms, 40ms, 50ms, 60ms, 100ms, 200ms, 500ms, 1s, 2s, 5s}};

const HistogramScale& scale_of(Measure measure) {
  const bool access = measure == Measure::access_to_mcptt || measure == Measure::access_to_radio;
  return access ? access_scale : delay_scale;
}

}  // namespace

void Histogram::add(Duration time) {
  const auto& ends = scale_of(measure_).bounds;
  const auto bucket = std::lower_bound(ends.begin(), ends.end(), time) - ends.begin();
  counts_.at(static_cast<std::size_t>(bucket)).fetch_add(1, std::memory_order_relaxed);
  sum_.fetch_add(time.count(), std::memory_order_relaxed);
}

Spread Histogram::spread() const {
  const HistogramScale& scale = scale_of(measure_);
  const bool up = measure_ == Measure::access_to_mcptt || measure_ == Measure::delay_to_mcptt;
  // After 292 years of delay in all, the sum starts again at zero, as a counter may.
  const Duration sum(sum_.load() & Duration::max().count());
  return {scale.name,
          scale.meaning,
          up ? "to_mcptt" : "to_radio",
          {scale.bounds.begin(), scale.bounds.end()},
          {counts_.begin(), counts_.end()},
          sum};
}

}  // namespace iwf::bridge
