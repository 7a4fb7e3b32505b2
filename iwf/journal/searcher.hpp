#pragma once

#include <condition_variable>
#include <thread>

#include "iwf/journal/reading.hpp"

namespace iwf::journal {

/// The thread that searches the history, one query after another.
class Searcher : Pinned {
 public:
  /// Called on the searcher's thread.
  using Report = std::function<void(Result<HistoryPage>)>;

  Searcher(std::shared_ptr<Reading> reading, Report report);
  /// Drops the queries that wait.
  ~Searcher();

  void add(HistoryQuery query);

 private:
  void run();

  std::shared_ptr<Reading> reading_;
  Report report_;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<HistoryQuery> queries_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace iwf::journal
