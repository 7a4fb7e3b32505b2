#pragma once

#include <list>
#include <map>

#include "iwf/controlling/state.hpp"
#include "mcptt/body.hpp"

namespace iwf::controlling {

/// What one member has yet to be told. It keeps only the newest change on each subject, so a member
/// that falls behind is told how things stand, not how they stood.
class News {
 public:
  /// What one request says.
  struct Parcel {
    ChangePtr change;
    bool states_priority = false;
    bool states_second = false;
    bool states_alert = false;
    /// Newer changes on those subjects, made while it was under way.
    ChangePtr newer_priority;
    ChangePtr newer_alert;
  };
  using Ticket = std::list<Parcel>::iterator;

  enum class Fate { delivered, refused, unknown };

  /// With `known`, the member has it from the answer to its own request.
  void add_priority(const ChangePtr& change, bool known);
  /// Makes the standing priority due once more.
  void repeat_priority(const ChangePtr& change) { priority_ = change; }
  /// The same, with the end of whatever else the member may believe.
  void correct_priority(const ChangePtr& change);
  void add_second(const ChangePtr& change);
  void add_alert(const ChangePtr& change, bool known);
  void clear();

  bool empty() const { return !priority_ && seconds_.empty() && alerts_.empty(); }
  const ChangePtr& priority() const { return priority_; }
  std::size_t under_way() const { return under_way_.size(); }

  /// These take news for a request. An alert travels with the change that it came with.
  Ticket take_priority();
  std::optional<Ticket> take_other();
  /// The request is over. News that may not have arrived, or may have arrived after newer news, is
  /// due again.
  void settle(Ticket ticket, Fate fate);

  /// TR 24.883 106.3.3.1.6; TS 24.379 6.3.3.1.7, 6.3.3.1.11, 6.3.3.1.12 and 6.3.3.1.15.
  mcptt::Body body_of(const Parcel& parcel, bool in_dialog) const;

 private:
  Ticket dispatch(Parcel parcel);
  void may_believe(Priority priority);

  ChangePtr priority_;
  /// Further initiators of the standing priority, and alerts, by user.
  std::map<McpttId, ChangePtr> seconds_;
  std::map<McpttId, ChangePtr> alerts_;
  std::list<Parcel> under_way_;
  /// States that have ended, and that the member has not yet been told the end of.
  bool stale_emergency_ = false;
  bool stale_peril_ = false;
};

}  // namespace iwf::controlling
