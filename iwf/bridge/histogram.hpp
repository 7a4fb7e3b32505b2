#pragma once

#include <array>
#include <atomic>

#include "iwf/base/overview.hpp"

namespace iwf::bridge {

enum class Measure { access_to_mcptt, access_to_radio, delay_to_mcptt, delay_to_radio };

/// How one time is spread. Any thread may use it, and adding neither locks nor allocates.
class Histogram {
 public:
  static constexpr std::size_t bounds = 14;

  explicit Histogram(Measure measure) : measure_(measure) {}

  void add(Duration time);
  Spread spread() const;

 private:
  Measure measure_;
  std::array<std::atomic<std::uint64_t>, bounds + 1> counts_{};
  std::atomic<Duration::rep> sum_ = 0;
};

}  // namespace iwf::bridge
