#pragma once

#include <array>

#include "iwf/base/events.hpp"

namespace iwf::metrics {

class Page;

/// What is counted from the events. The tables have a fixed size, so counting allocates nothing,
/// and no peer or radio can add a series of its own.
class Tally {
 public:
  void count(const Event& event);
  void count(const SipTraffic& traffic);
  void write(Page& page) const;

  static constexpr std::size_t actions = 7;
  static constexpr std::size_t methods = 13;
  /// No response, and then 1xx to 6xx.
  static constexpr std::size_t classes = 7;

 private:
  template <std::size_t Size>
  using Row = std::array<std::uint64_t, Size>;
  using Responses = std::array<Row<classes>, methods>;

  void count_result(const Event& event);
  static void write_responses(Page& page, const Responses& responses, std::size_t first_class);

  Row<4> severities_{};
  std::uint64_t internal_errors_ = 0;
  std::uint64_t delivery_failures_ = 0;
  /// By action, by priority, and refused or accepted.
  std::array<std::array<Row<2>, 3>, actions> results_{};
  Row<methods> requests_sent_{};
  Responses responses_sent_{};
  Responses responses_received_{};
};

}  // namespace iwf::metrics
