#pragma once

#include <string>

#include "iwf/base/scheduler.hpp"

namespace iwf {

/// Tells systemd how the daemon is doing. Without systemd it does nothing.
class ServiceManager : Pinned {
 public:
  /// The watchdog is fed by a timer of this scheduler, so it bites when that loop hangs.
  explicit ServiceManager(Scheduler& scheduler);

  static void ready(const std::string& status);
  static void reloading();
  static void stopping();

 private:
  void feed(Duration interval);

  Timer watchdog_;
};

}  // namespace iwf
