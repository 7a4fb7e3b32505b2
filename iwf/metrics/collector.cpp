#include "iwf/metrics/collector.hpp"

namespace iwf::metrics {

void Collector::publish(const Event& /*event*/) {}

std::function<std::string()> Collector::sample(const status::Sources& /*sources*/) const {
  return [] { return std::string(); };
}

}  // namespace iwf::metrics
