#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "iwf/loop/socket.hpp"
#include "iwf/trace/step.hpp"

namespace iwf::trace {

/// Sends copies of SIP messages to a collector, as HEP 3 over UDP, from a thread of its own.
class HepExporter : Pinned {
 public:
  /// `report` is called on that thread, when copies have been lost: at once, then once a minute.
  HepExporter(HepSettings settings, std::function<void(Event)> report);
  ~HepExporter();

  /// A step that holds a SipMessage. It is dropped if too many wait.
  void offer(SharedStep step);

 private:
  void run();
  void transmit(const Step& step);
  void lose(std::size_t count, std::string cause);
  void report_losses();

  const HepSettings settings_;
  const std::function<void(Event)> report_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<SharedStep> waiting_;
  std::size_t waiting_weight_ = 0;
  std::size_t overflow_ = 0;
  bool stopping_ = false;

  // The thread's own.
  Descriptor socket_;
  std::size_t lost_ = 0;
  std::string cause_;
  Time next_report_{};

  std::thread thread_;
};

}  // namespace iwf::trace
