#pragma once

#include <deque>
#include <map>

#include "iwf/base/records.hpp"

namespace iwf::test {

/// A disk that writes only when the test says so.
class FakeStore final : public Store {
 public:
  void commit(Records records, std::function<void()> done) override {
    pending_.emplace_back(std::move(records), std::move(done));
  }

  std::size_t pending() const { return pending_.size(); }
  void write() {
    for (; !pending_.empty(); pending_.pop_front()) {
      const auto& [records, done] = pending_.front();
      for (const auto& group : records.groups) groups_[group.id] = group;
      affiliations_.insert(affiliations_.end(), records.affiliations.begin(),
                           records.affiliations.end());
      done();
    }
  }

  /// What a restart finds. What was not written is lost.
  Records crash() {
    pending_.clear();
    Records records{{}, affiliations_};
    for (const auto& [id, group] : groups_) records.groups.push_back(group);
    return records;
  }

 private:
  std::deque<std::pair<Records, std::function<void()>>> pending_;
  std::map<GroupId, GroupRecord> groups_;
  std::vector<AffiliationRecord> affiliations_;
};

}  // namespace iwf::test
