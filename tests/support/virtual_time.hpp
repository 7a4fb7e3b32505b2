#pragma once

#include <algorithm>

#include "iwf/base/scheduler.hpp"

namespace iwf::test {

/// A clock that moves only when it is told to.
class VirtualTime {
 public:
  Scheduler scheduler{[this] { return now_; }};

  /// Fires every timer on the way, each at its own moment.
  void advance(Duration span) {
    const Time end = now_ + span;
    for (auto due = scheduler.next_due(); due && *due <= end; due = scheduler.next_due()) {
      now_ = std::max(now_, *due);
      scheduler.run_due();
    }
    now_ = end;
  }

 private:
  Time now_ = Time{} + 24h;
};

}  // namespace iwf::test
