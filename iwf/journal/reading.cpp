#include "iwf/journal/reading.hpp"

namespace iwf::journal {

void Reading::open(const std::string& path) {
  const std::lock_guard lock(mutex_);
  try {
    database_ = Database::for_reading(path);
  } catch (const std::exception& error) {
    failure_ = error.what();
  }
}

void Reading::close() {
  const std::lock_guard lock(mutex_);
  database_.reset();
  failure_.clear();
}

Result<HistoryPage> Reading::search(const HistoryQuery& query) try {
  const std::lock_guard lock(mutex_);
  if (database_) return search_history(*database_, query);
  throw Failure(failure_.empty() ? "it is not being written; see the alarms" : failure_);
} catch (const std::exception& error) {
  return Error{std::string("the journal cannot be searched (") + error.what() +
               "), but a plain history lists the latest entries from memory"};
}

}  // namespace iwf::journal
