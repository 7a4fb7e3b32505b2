#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "iwf/journal/file.hpp"

namespace iwf::journal {

/// The thread that writes. All that comes during one transaction goes into the next.
class Writer : Pinned {
 public:
  /// So many entries wait for a disk that is slow or full. Further ones are only counted.
  static constexpr std::size_t most_waiting = 10'000;

  /// Called on the writer's thread, with the number of commits that have been dealt with.
  using Report = std::function<void(std::uint64_t commits, Health health)>;

  /// `clock` is called on the writer's thread too.
  Writer(std::unique_ptr<File> file, std::function<Running()> clock, Report report);
  /// Writes what is waiting.
  ~Writer();

  void commit(Records records);
  void add(Entry entry);
  /// Calls `then` on the writer's thread, once it has dealt with all that was added.
  void flush(std::function<void()> then);

 private:
  void run();
  void take_entries(Entries& into, Running now);

  std::unique_ptr<File> file_;
  std::function<Running()> clock_;
  Report report_;

  std::mutex mutex_;
  std::condition_variable wake_;
  Changes changes_;
  Entries entries_;
  std::vector<std::function<void()>> flushes_;
  std::size_t dropped_ = 0;
  std::uint64_t commits_ = 0;
  bool due_ = true;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace iwf::journal
