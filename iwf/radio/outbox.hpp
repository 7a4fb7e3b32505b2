#pragma once

#include <array>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

#include "iwf/base/radio.hpp"

namespace iwf::radio {

/// The indications that wait for one plugin, in order. When it is full the oldest speech goes
/// first; alerts, priority changes, incoming calls and the ends of calls go last. Any thread may
/// use it.
class Outbox : Pinned {
 public:
  struct Item {
    Channel channel;
    Indication indication;
    std::uint64_t order = 0;
  };
  struct Drops {
    std::size_t speech = 0;
    std::size_t others = 0;
  };

  static constexpr std::size_t capacity = 8192;

  void push(Channel channel, Indication indication);
  /// Waits for an item. There is none once the outbox is closed and empty.
  std::optional<Item> pop();
  /// Waits until the given time, then for a drop, and returns the drops since the last call.
  /// Once the outbox is closed it does not wait.
  std::optional<Drops> take_drops(Time not_before);

  /// Takes no more items.
  void close();
  /// Throws away what waits, and says how much that was.
  std::size_t clear();

 private:
  enum Rank { speech, ordinary, vital };

  std::size_t size() const;

  std::mutex mutex_;
  std::condition_variable filled_;
  std::condition_variable overflowed_;
  std::array<std::deque<Item>, 3> ranks_;
  std::uint64_t pushed_ = 0;
  std::optional<Drops> drops_;
  bool closed_ = false;
};

}  // namespace iwf::radio
