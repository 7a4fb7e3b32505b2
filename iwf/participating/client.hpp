#pragma once

#include <list>

#include "iwf/participating/backlog.hpp"

namespace iwf::participating {

/// The radios' MCPTT client on one channel: a group homed at a peer, or a private line. The radios'
/// requests become jobs, and advance() alone turns those into SIP requests: so whatever overlaps,
/// there is one place that decides what goes next.
class Client : Pinned {
 public:
  virtual ~Client() = default;

  virtual void on_radio(const radio::Request& request);
  /// Gives the radio's undelivered calls for help this position, and states its alert again.
  void move_alert(RadioId number, const Position& position);
  std::size_t open_requests() const { return reporter_.open_requests(); }
  virtual void cancel(const CancelOrder& order, CancelReceipt& receipt);
  /// Ends the call, and the ordinary key-ups that wait for it. What calls for help stays.
  virtual void release(const std::string& why);
  /// Of the call that is up or on its way; none if there is none.
  std::optional<Priority> engagement() const;
  /// No call for help stands, and no request or commit is under way.
  bool at_rest() const {
    return backlog_.jobs().empty() && !reporter_.unrecorded() && record().blank();
  }
  std::vector<IncidentView> incidents() const;
  void on_link(bool up) { state_.on_link(up); }
  /// Before anything else has happened.
  virtual void restore(const GroupRecord& record);
  void on_sign(const Sign& sign);
  /// A MESSAGE of the controlling function, for a user that the gateway serves.
  void on_notice(const mcptt::Body& body, const std::string& call_id);
  /// Ends the calls and refuses what is undecided. The states stay as they are.
  virtual void shut_down();
  /// The calls for help that have failed at least once, and are being retried.
  std::size_t failing() const;

  /// Called when the peer has not accepted a request of this user.
  std::function<void(const McpttId&, const signalling::Response&)> on_refused;

 protected:
  struct Dialog {
    signalling::Sessions::Handle session;
    /// Whom the peer invited; empty if we called.
    Uri invited;
    /// Our last request that got a 2xx, which an INFO may qualify.
    std::optional<Wish> granted;
  };

  Client(const Services& services, const GroupSettings& settings);

  // Where a group and a private line differ.
  virtual signalling::Side side() const = 0;
  virtual signalling::Route route() const = 0;
  /// Runs before and after each advance().
  virtual void review() = 0;
  /// Whether the radio's ordinary key-up is an emergency call.
  virtual bool promotes(const Radio& radio) const;
  /// The result of a request that is not to be sent. It may take a part out of the wish instead.
  virtual std::optional<Verdict> bar(Wish& wish, const radio::Request& request);
  /// The last word on a request that is about to be sent.
  virtual void address(const Job& /*job*/, bool /*in_dialog*/, mcptt::Body& /*body*/,
                       Priority& /*priority*/) const {}
  /// Whether the same request may succeed later.
  virtual bool is_failure(const signalling::Response& response) const;
  virtual Verdict take(const Job& job, const signalling::Response& response);
  virtual void on_asked(Dialog& dialog, const signalling::Request& request);
  virtual void on_indicated(const mcptt::Info& /*info*/) {}
  virtual Priority call_priority() const { return state_.priority(); }
  /// After a restart an emergency stands, and no radio can state it as its own.
  virtual void rejoin() {}
  /// The radio that speaks for the operator when no other does.
  virtual RadioId spokesman() const { return RadioId::unidentified; }
  virtual GroupRecord record() const;

  void advance();
  Dialog* call();
  Dialog& adopt(signalling::Sessions::Handle session, Uri invited);
  void drop(const signalling::Session& session, const std::string& why);
  void drop_all(const std::string& why);
  void on_indications(mcptt::Body body, const std::string& call_id, bool in_call);

  const Services& services_;
  const GroupSettings& settings_;
  Reporter reporter_;
  GroupState state_;
  Backlog backlog_;
  /// Newest last. A peer may invite several radios to the one call.
  std::list<Dialog> dialogs_;

 private:
  bool try_to_send(Job& job);
  bool clear_the_way(Job& job, const std::vector<Job*>& blockers);
  void send(Job& job);
  void on_response(Job& job, const signalling::Response& response);
  void retry(Job& job, const signalling::Response& response);
  void resume_emergency();
  void on_info(Dialog& dialog, const mcptt::Info& info);

  Timer next_;
};

}  // namespace iwf::participating
