#pragma once

#include "iwf/base/events.hpp"
#include "iwf/loop/loop.hpp"

namespace iwf {

/// Runs the loop until it is stopped. A broken invariant spoils the one event that met it, never
/// the daemon.
inline void run_guarded(Loop& loop, Events& events) {
  while (true) {
    try {
      return loop.run();
    } catch (const std::exception& error) {
      events.publish({Severity::error, "fault", std::string("internal error: ") + error.what()});
    }
  }
}

}  // namespace iwf
