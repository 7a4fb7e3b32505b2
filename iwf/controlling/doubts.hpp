#pragma once

#include "iwf/base/scheduler.hpp"
#include "iwf/controlling/news.hpp"

namespace iwf::controlling {

/// What a member may have got wrong. Our answer may be lost, or a request that we gave up may still
/// arrive, after newer news. MCPTT numbers neither, so the member cannot tell. Once nothing old can
/// be under way any more, it is told how that subject stands.
class Doubts : Pinned {
 public:
  /// `due` is called when a doubt is resolved, which may have added to `news`.
  Doubts(Scheduler& scheduler, News& news, std::function<const State&()> state,
         std::function<void()> due)
      : scheduler_(scheduler), news_(news), state_(std::move(state)), due_(std::move(due)) {}

  void may_arrive_late(const News::Parcel& parcel);
  /// The answer to the member's request, which made this change or none.
  void may_be_lost(const Change& change);
  bool empty() const { return open_.empty(); }
  void clear() { open_.clear(); }

 private:
  struct Doubt {
    Doubt(Scheduler& scheduler, ChangePtr first) : timer(scheduler), said(std::move(first)) {}

    Timer timer;
    /// Null if the member may believe anything.
    ChangePtr said;
  };

  void raise(const McpttId& subject, const ChangePtr& said);
  void resolve(const McpttId& subject);

  Scheduler& scheduler_;
  News& news_;
  std::function<const State&()> state_;
  std::function<void()> due_;
  /// By an alert's owner. The empty ID stands for the group's priority.
  std::map<McpttId, Doubt> open_;
};

}  // namespace iwf::controlling
