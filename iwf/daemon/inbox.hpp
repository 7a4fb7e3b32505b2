#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "iwf/base/radio.hpp"
#include "iwf/loop/loop.hpp"

namespace iwf {

/// Carries the radios' requests and link states to the signalling thread. Ordinary key-ups wait
/// behind everything else, and are the only thing that it ever turns away.
class Inbox : Pinned {
 public:
  static constexpr std::size_t most_ordinary = 1024;
  static constexpr std::size_t most_urgent = 65'536;

  /// `deliver` runs on the loop.
  Inbox(Loop& loop, std::function<void(const radio::Input&)> deliver)
      : loop_(loop), deliver_(std::move(deliver)) {}

  /// From any other thread. False if there is no room for an ordinary key-up. Anything else waits
  /// for room, which holds up its own adapter and nobody else.
  bool push(radio::Input input);
  /// Nothing waits for room from now on.
  void close();

 private:
  void promote(radio::Channel line);
  void drain();

  Loop& loop_;
  std::function<void(const radio::Input&)> deliver_;
  std::mutex mutex_;
  std::condition_variable room_;
  std::deque<radio::Input> urgent_;
  std::deque<radio::Input> ordinary_;
  bool drain_posted_ = false;
  bool closed_ = false;
};

}  // namespace iwf
