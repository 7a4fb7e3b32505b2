#pragma once

#include <deque>
#include <vector>

#include "iwf/trace/step.hpp"

namespace iwf::trace {

/// The recent steps, in bounded memory. Each kind has a shelf of its own, so that none pushes out
/// another. Of a burst only the start is kept, and a Gap counts the rest. Its owner locks it.
class Memory {
 public:
  /// Whether to add() this one. If not, it has been counted.
  bool admits(const SipHead& head, Time now);
  bool admits(const FloorHead& head, Time now);
  void add(SharedStep step);

  /// Oldest first.
  std::vector<SharedStep> between(Clock::time_point from, Clock::time_point to) const;

 private:
  struct Shelf {
    std::size_t room = 0;
    std::size_t used = 0;
    std::deque<SharedStep> steps;

    void put(SharedStep step);
  };
  /// A token bucket of requests.
  struct Allowance {
    double left = 0;
    Time filled{};

    bool take(Time now);
  };
  struct OpenGap {
    std::shared_ptr<Step> step;
    Time until{};

    void count(Shelf& shelf, Gap kind, std::optional<radio::Channel> channel, Time now);
  };
  /// The floor messages of one kind that have just gone one way in one group.
  struct Run {
    std::uint8_t kind = 0;
    radio::Channel channel;
    Time began{};
    std::size_t length = 0;
    OpenGap gap;
  };

  void expect_requests();

  Shelf radio_{std::size_t{1} << 20};
  Shelf positions_{std::size_t{1} << 17};
  Shelf sip_{std::size_t{3} << 20};
  Shelf floor_{std::size_t{1} << 20};

  Allowance sent_, received_;
  /// The exchanges whose requests were admitted. A later one may take the place of an earlier.
  std::vector<std::size_t> admitted_ = std::vector<std::size_t>(16381);
  OpenGap sip_gap_;
  Run floor_sent_, floor_received_;
};

}  // namespace iwf::trace
