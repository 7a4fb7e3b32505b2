#pragma once

#include <functional>
#include <memory>

#include "iwf/base/scheduler.hpp"

namespace boost::asio {
class io_context;
}

namespace iwf {

/// One thread's event loop: Asio, and a Scheduler on the monotonic clock.
class Loop : Pinned {
 public:
  /// Calls its handler on the loop while a descriptor is readable, until it is destroyed.
  class Watch : Pinned {
   public:
    virtual ~Watch() = default;
  };

  Loop();
  /// On another clock, only poll() can drive it.
  explicit Loop(std::function<Time()> clock);
  ~Loop();

  Scheduler& scheduler() { return scheduler_; }
  boost::asio::io_context& context();

  /// The descriptor stays the caller's, and must outlive the Watch.
  std::unique_ptr<Watch> watch(int descriptor, std::function<void()> on_readable);
  /// Calls the handler on the loop at each SIGINT or SIGTERM.
  void on_termination(std::function<void()> handler);
  /// The same for SIGHUP.
  void on_hangup(std::function<void()> handler);

  /// Runs until stop(). An exception leaves through here, and run() may then be called again.
  void run();
  /// Runs until the condition holds or the time is up, and returns the condition.
  bool run_until(const std::function<bool()>& condition, Duration limit);
  /// Runs what is ready, and waits for nothing.
  void poll();

  /// These two may be called from any thread.
  void post(std::function<void()> work);
  void stop();

 private:
  struct Parts;

  Scheduler scheduler_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace iwf
