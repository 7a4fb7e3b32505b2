#include "iwf/role/keeper.hpp"

namespace iwf {
namespace {

/// A disk that hangs must not keep an emergency from being answered.
constexpr Duration longest_commit = 2s;

}  // namespace

Keeper::Keeper(Scheduler& scheduler, Store* store, Alarms& alarms)
    : store_(store), alarms_(alarms), flush_(scheduler), patience_(scheduler) {}

void Keeper::touch(const Recorder& recorder) {
  if (!store_ || frozen_) return;
  touched_.insert(&recorder);
  plan_flush();
}

void Keeper::note(AffiliationRecord affiliation) {
  if (!store_ || frozen_) return;
  affiliations_.push_back(std::move(affiliation));
  plan_flush();
}

void Keeper::then(std::function<void()> acknowledge) {
  if (!store_) return acknowledge();
  waiting_.push_back({std::nullopt, std::move(acknowledge)});
  plan_flush();
}

void Keeper::freeze() {
  if (store_) flush();
  frozen_ = true;
}

void Keeper::plan_flush() {
  if (!flush_.running()) flush_.start(0s, [this] { flush(); });
}

void Keeper::flush() {
  Records records{{}, std::exchange(affiliations_, {})};
  for (const Recorder* const recorder : std::exchange(touched_, {})) {
    GroupRecord record = (*recorder)();
    const auto stored = stored_.find(record.id);
    if (stored == stored_.end() ? record.blank() : stored->second == record) continue;
    if (record.blank()) {
      stored_.erase(stored);
    } else {
      remember(record);
    }
    records.groups.push_back(std::move(record));
  }
  if (!records.groups.empty() || !records.affiliations.empty()) {
    store_->commit(std::move(records), [this, commit = ++submitted_] {
      committed_ = commit;
      patience_.stop();
      if (committed_ == submitted_ && std::exchange(stalled_, false))
        alarms_.clear("journal delay");
      release();
    });
  }
  for (auto last = waiting_.rbegin(); last != waiting_.rend() && !last->commit; ++last) {
    last->commit = submitted_;
  }
  release();
}

void Keeper::release() {
  while (!waiting_.empty()) {
    const auto commit = waiting_.front().commit;
    if (!commit || (*commit > committed_ && !stalled_)) break;
    const auto acknowledge = std::move(waiting_.front().acknowledge);
    waiting_.pop_front();
    acknowledge();
  }
  if (committed_ == submitted_ || stalled_ || patience_.running()) return;
  patience_.start(longest_commit, [this] {
    stalled_ = true;
    alarms_.raise("journal delay",
                  "the disk is slow, so what is acknowledged may not survive a crash");
    release();
  });
}

}  // namespace iwf
