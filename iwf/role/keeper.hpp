#pragma once

#include <deque>
#include <map>
#include <set>

#include "iwf/base/alarms.hpp"
#include "iwf/base/records.hpp"
#include "iwf/base/scheduler.hpp"

namespace iwf {

/// Stores each group's state when it has changed, and holds acknowledgements back until then.
/// With no store it holds nothing back.
class Keeper : Pinned {
 public:
  using Recorder = std::function<GroupRecord()>;

  Keeper(Scheduler& scheduler, Store* store, Alarms& alarms);

  /// The group may have changed. It is recorded once the event at hand has been dealt with.
  void touch(const Recorder& recorder);
  bool is_touched(const Recorder& recorder) const { return touched_.contains(&recorder); }
  void untouch(const Recorder& recorder) { touched_.erase(&recorder); }
  void note(AffiliationRecord affiliation);
  /// Runs this once all that the event at hand does is stored, in order with the others.
  void then(std::function<void()> acknowledge);

  /// What the store holds already.
  void remember(const GroupRecord& record) { stored_[record.id] = record; }
  /// Stores what is due, and then nothing more: stopping must not look like the end of anything.
  void freeze();
  bool stores() const { return store_ != nullptr; }
  bool quiet() const { return committed_ == submitted_ && !flush_.running(); }

 private:
  struct Waiting {
    /// None until the event at hand has been dealt with.
    std::optional<std::uint64_t> commit;
    std::function<void()> acknowledge;
  };

  void plan_flush();
  void flush();
  void release();

  Store* store_;
  Alarms& alarms_;
  std::set<const Recorder*> touched_;
  std::vector<AffiliationRecord> affiliations_;
  std::map<GroupId, GroupRecord> stored_;
  std::deque<Waiting> waiting_;
  std::uint64_t submitted_ = 0;
  std::uint64_t committed_ = 0;
  bool stalled_ = false;
  bool frozen_ = false;
  Timer flush_;
  Timer patience_;
};

}  // namespace iwf
