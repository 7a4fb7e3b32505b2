#pragma once

#include <mutex>

#include "iwf/journal/history.hpp"

namespace iwf::journal {

/// The connection that searches. With a write-ahead log, it keeps no commit waiting.
///
/// The writer opens and closes it along with its own. Opened by itself while a damaged file was
/// being replaced, it could join the old file to the new one's log and spoil that.
class Reading : Pinned {
 public:
  /// A failure shows only in the searches.
  void open(const std::string& path);
  /// Waits for a search that is running.
  void close();

  Result<HistoryPage> search(const HistoryQuery& query);

 private:
  std::mutex mutex_;
  std::optional<Database> database_;
  std::string failure_;
};

}  // namespace iwf::journal
