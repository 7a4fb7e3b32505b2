#include "iwf/daemon/service_manager.hpp"

#include <fmt/core.h>
#include <systemd/sd-daemon.h>

namespace iwf {

ServiceManager::ServiceManager(Scheduler& scheduler) : watchdog_(scheduler) {
  std::uint64_t limit = 0;
  if (sd_watchdog_enabled(0, &limit) <= 0) return;
  const Duration interval = std::chrono::microseconds(limit) / 4;
  watchdog_.start(0s, [this, interval] { feed(interval); });
}

void ServiceManager::feed(Duration interval) {
  sd_notify(0, "WATCHDOG=1");
  watchdog_.start(interval, [this, interval] { feed(interval); });
}

void ServiceManager::ready(const std::string& status) {
  sd_notify(0, ("READY=1\nSTATUS=" + status).c_str());
}

void ServiceManager::reloading() {
  const auto now = Time::clock::now().time_since_epoch() / 1us;
  sd_notify(0, fmt::format("RELOADING=1\nMONOTONIC_USEC={}", now).c_str());
}

void ServiceManager::stopping() {
  sd_notify(0, "STOPPING=1");
}

}  // namespace iwf
