#pragma once

#include "iwf/metrics/tally.hpp"
#include "iwf/status/protocol.hpp"

namespace iwf::metrics {

/// Counts the events. It belongs to the signalling thread.
class Collector final : public Events {
 public:
  void publish(const Event& event) override;
  void count(const SipTraffic& traffic) override { tally_.count(traffic); }
  /// Takes the figures as they stand. The result writes them in Prometheus' text format, and may be
  /// called on any thread.
  std::function<std::string()> sample(const status::Sources& sources) const;

 private:
  const WallTime started_ = wall_time();
  Tally tally_;
};

}  // namespace iwf::metrics
