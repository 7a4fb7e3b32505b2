#pragma once

#include <algorithm>

#include "iwf/base/timers.hpp"
#include "iwf/signalling/message.hpp"

namespace iwf {

/// How long to wait before sending again what has failed so many times, the last time like this.
inline Duration retry_delay(const Timers& timers, unsigned failures,
                            const signalling::Response& last) {
  // A peer cannot put off an emergency for longer than this.
  constexpr Duration longest_retry_after = 1min;
  if (const auto asked = last.headers.retry_after) {
    return std::clamp<Duration>(*asked, timers.first_retry, longest_retry_after);
  }
  return std::min(timers.first_retry * (1 << std::min(failures - 1, 10U)), timers.longest_retry);
}

}  // namespace iwf
