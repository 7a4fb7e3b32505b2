#pragma once

#include <list>

#include "iwf/participating/group_state.hpp"
#include "iwf/participating/job.hpp"

namespace iwf::participating {

/// The undecided requests of one group's radios, in order of arrival. It says which may go, which
/// have become needless, and how those that overlap bear on each other.
class Backlog {
 public:
  using Jobs = std::list<Job>;

  Backlog(GroupState& state, const Reporter& reporter, const Services& services)
      : state_(state), reporter_(reporter), services_(services) {}

  Jobs& jobs() { return jobs_; }
  const Jobs& jobs() const { return jobs_; }
  std::size_t undelivered() const;
  /// Whether the radio has asked to end its own emergency or alert, and has no answer yet.
  bool is_cancelling(const Radio& radio) const;
  /// Whether the radio's own emergency or peril, which this would end, has no answer yet.
  bool is_raising(const Wish& cancel) const;

  /// Joins the radio's last job if that is the same wish.
  Job& add(const Wish& wish);
  Job& add_anew(const Wish& wish);
  /// Gives every waiter the verdict, puts back the states that are still pending, and forgets it.
  void close(Job& job, const Verdict& verdict);
  /// Closes one job that needs no request, or can no longer have one. False if there is none.
  bool prune(bool call_up);

  /// The jobs that must be decided before this one goes.
  std::vector<Job*> blockers(const Job& job);
  /// A failure of the path to the peer is the result of the ordinary key-ups that wait.
  void fail_normal_calls(const Verdict& verdict);

  // backlog_races.cpp.
  /// Lets an emergency or alert pass a cancel, which must not then undo it.
  void overtake(Job& cancel, Job& raise);
  /// A cancel that was passed earlier may still undo this one too.
  void note_sent(const Job& raise);
  /// A cancel that was asked for before the peer announced an emergency or peril must not clear it.
  void outdate_cancels(const mcptt::Info& info, bool in_call);
  /// If this announces a cancel that was passed, says again what passed it, and takes out the
  /// indications that would end that.
  void take_echo(mcptt::Info& info);
  /// The peer may have obeyed this cancel unheard, so no earlier grant answers a new request.
  void doubt(const Job& cancel);
  /// Sends these again, as far as they have not been ended or refused.
  void restate(const std::vector<Wish>& raises);

 private:
  std::optional<Wish> what_stands(Wish raise) const;
  std::optional<Verdict> needless(Job& job, bool call_up);
  bool is_repeat(const Job& job) const;
  bool withdraw(Job& raise);
  void give_up(Job& cancel, const std::string& reason);
  void drop_alert(Job& job);
  void keep_pending();

  GroupState& state_;
  const Reporter& reporter_;
  const Services& services_;
  Jobs jobs_;
};

}  // namespace iwf::participating
