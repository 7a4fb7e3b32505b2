#include "iwf/journal/searcher.hpp"

namespace iwf::journal {

Searcher::Searcher(std::shared_ptr<Reading> reading, Report report)
    : reading_(std::move(reading)), report_(std::move(report)), thread_([this] { run(); }) {}

Searcher::~Searcher() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Searcher::add(HistoryQuery query) {
  const std::lock_guard lock(mutex_);
  queries_.push_back(std::move(query));
  wake_.notify_one();
}

void Searcher::run() {
  while (true) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return stopping_ || !queries_.empty(); });
    if (stopping_) return;
    const HistoryQuery query = std::move(queries_.front());
    queries_.pop_front();
    lock.unlock();
    report_(reading_->search(query));
  }
}

}  // namespace iwf::journal
