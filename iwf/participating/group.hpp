#pragma once

#include <list>

#include "iwf/participating/backlog.hpp"
#include "iwf/role/pacer.hpp"

namespace iwf::participating {

/// One group homed at a peer. The radios' requests become jobs, and advance() alone turns those
/// into SIP requests: so whatever overlaps, there is one place that decides what goes next.
class Group : Pinned {
 public:
  Group(const Services& services, const GroupSettings& settings, Pacer& pacer);

  PeerId home() const { return settings_.home.value_or(PeerId{}); }
  GroupView view() const;

  void on_radio(const radio::Request& request);
  std::size_t open_requests() const { return reporter_.open_requests(); }
  void cancel(const CancelOrder& order, CancelReceipt& receipt);
  void on_link(bool up) { state_.on_link(up); }
  /// Before anything else has happened.
  void restore(const GroupRecord& record);
  void on_sign(const Sign& sign);
  /// These come from the group's home, for a user that the gateway serves.
  void on_invite(std::unique_ptr<signalling::Incoming> invite);
  void on_message(const signalling::Incoming& message);
  /// Ends the calls and refuses what is undecided. The states stay as they are.
  void shut_down();

  /// Called when the group's home has not accepted a request of this user.
  std::function<void(const McpttId&, const signalling::Response&)> on_refused;

 private:
  struct Dialog {
    signalling::Sessions::Handle session;
    /// Whom the peer invited; empty if we called.
    Uri invited;
    /// Our last request that got a 2xx, which an INFO may qualify.
    std::optional<Wish> granted;
  };

  // group.cpp: from the radios.
  std::optional<Verdict> bar(const Wish& wish) const;
  void advance();
  bool try_to_send(Job& job);
  bool clear_the_way(Job& job, const std::vector<Job*>& blockers);
  void send(Job& job);
  void on_response(Job& job, const signalling::Response& response);
  void retry(Job& job, const signalling::Response& response);

  // group_memory.cpp: across a restart.
  GroupRecord record() const;
  void resume_emergency();
  void rejoin();

  // group_dialogs.cpp: the calls, and what comes from the peer.
  signalling::Side side() const;
  signalling::Route route() const;
  Dialog* call();
  Dialog& adopt(signalling::Sessions::Handle session, Uri invited);
  void drop(const signalling::Session& session, const std::string& why);
  void on_indications(mcptt::Body body, const std::string& call_id, bool in_call);
  void on_info(Dialog& dialog, const mcptt::Info& info);

  // group_join.cpp: auto_join.
  void keep_joined();
  void join();
  void on_joined(const signalling::Response& response);

  const Services& services_;
  const GroupSettings& settings_;
  Reporter reporter_;
  GroupState state_;
  Backlog backlog_;
  /// Newest last. A peer may invite several radios to the one call.
  std::list<Dialog> dialogs_;
  Timer next_;
  Timer rejoin_{services_.scheduler};
  Pacer& pacer_;
  Pacer::Turn join_;
  /// Kept out of `dialogs_` until it is up, so that no job waits for it.
  signalling::Sessions::Handle joining_;
};

}  // namespace iwf::participating
