#pragma once

#include <prometheus/metric_family.h>

#include "iwf/base/overview.hpp"

namespace iwf::metrics {

inline double in_seconds(Duration time) {
  return std::chrono::duration<double>(time).count();
}

/// The answer to one scrape. A series goes into the family that was begun last.
class Page {
 public:
  using Labels = std::initializer_list<std::pair<std::string_view, std::string_view>>;

  void gauge(std::string_view name, std::string_view help);
  void counter(std::string_view name, std::string_view help);
  template <typename Number>
  void add(Number value, Labels labels = {}) {
    auto& series = new_series(labels);
    series.gauge.value = series.counter.value = static_cast<double>(value);
  }
  /// Begins its family too, unless the one before had the same name.
  void histogram(const Spread& spread);

  std::string text() const;

 private:
  void begin(std::string_view name, std::string_view help, prometheus::MetricType type);
  prometheus::ClientMetric& new_series(Labels labels);

  std::vector<prometheus::MetricFamily> families_;
};

}  // namespace iwf::metrics
