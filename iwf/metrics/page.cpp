#include "iwf/metrics/page.hpp"

#include <fmt/core.h>
#include <prometheus/text_serializer.h>

#include <limits>

namespace iwf::metrics {

void Page::begin(std::string_view name, std::string_view help, prometheus::MetricType type) {
  families_.push_back({std::string(name), std::string(help), type, {}});
}

void Page::gauge(std::string_view name, std::string_view help) {
  begin(name, help, prometheus::MetricType::Gauge);
}

void Page::counter(std::string_view name, std::string_view help) {
  begin(name, help, prometheus::MetricType::Counter);
}

prometheus::ClientMetric& Page::new_series(Labels labels) {
  auto& series = families_.back().metric.emplace_back();
  for (const auto& [name, value] : labels) {
    series.label.push_back({std::string(name), std::string(value)});
  }
  return series;
}

void Page::histogram(const Spread& spread) {
  const std::string name = fmt::format("iwf_{}_seconds", spread.name);
  if (families_.empty() || families_.back().name != name) {
    begin(name, spread.meaning, prometheus::MetricType::Histogram);
  }
  auto& histogram = new_series({{"direction", spread.direction}}).histogram;
  histogram.sample_sum = in_seconds(spread.sum);
  for (std::size_t at = 0; at < spread.counts.size(); ++at) {
    histogram.sample_count += spread.counts[at];
    histogram.bucket.push_back(
        {histogram.sample_count, at < spread.bounds.size()
                                     ? in_seconds(spread.bounds[at])
                                     : std::numeric_limits<double>::infinity()});
  }
}

std::string Page::text() const {
  return prometheus::TextSerializer().Serialize(families_);
}

}  // namespace iwf::metrics
