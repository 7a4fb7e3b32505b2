#include "iwf/journal/writer.hpp"

#include <fmt/core.h>

namespace iwf::journal {

Writer::Writer(std::unique_ptr<File> file, std::function<Running()> clock, Report report)
    : file_(std::move(file)),
      clock_(std::move(clock)),
      report_(std::move(report)),
      changes_(file_->states()),
      thread_([this] { run(); }) {}

Writer::~Writer() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Writer::commit(Records records) {
  const std::lock_guard lock(mutex_);
  changes_.add(std::move(records));
  ++commits_;
  due_ = true;
  wake_.notify_one();
}

void Writer::add(Entry entry) {
  const std::lock_guard lock(mutex_);
  if (entries_.size() >= most_waiting) {
    ++dropped_;
    return;
  }
  entries_.push_back(std::move(entry));
  // The commit that usually follows takes it along, and so does not wait behind it.
  if (entries_.size() < most_waiting / 10) return;
  due_ = true;
  wake_.notify_one();
}

void Writer::flush(std::function<void()> then) {
  const std::lock_guard lock(mutex_);
  flushes_.push_back(std::move(then));
  due_ = true;
  wake_.notify_one();
}

void Writer::take_entries(Entries& into, Running now) {
  for (Entry& entry : std::exchange(entries_, {})) into.push_back(std::move(entry));
  if (dropped_ == 0) return;
  const auto text = fmt::format("{} entries are missing here: the disk did not keep up",
                                std::exchange(dropped_, 0));
  into.push_back({{wall_time(), {Severity::warning, "dropped", text}}, now});
}

void Writer::run() {
  Entries unwritten;
  for (bool last = false; !last;) {
    std::unique_lock lock(mutex_);
    wake_.wait_for(lock, File::check_interval, [this] { return due_ || stopping_; });
    due_ = false;
    last = stopping_;
    const States changes = changes_.take();
    const std::uint64_t commits = commits_;
    const auto flushes = std::exchange(flushes_, {});
    const Running now = clock_();
    if (unwritten.empty() || last) take_entries(unwritten, now);
    lock.unlock();

    if (file_->write(changes, unwritten, now)) unwritten.clear();
    report_(commits, file_->health());
    for (const auto& then : flushes) then();
  }
  file_->close(unwritten, clock_());
}

}  // namespace iwf::journal
