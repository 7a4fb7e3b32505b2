#pragma once

#include "iwf/role/services.hpp"

namespace iwf {

/// What became of a request.
struct Verdict {
  bool accepted = false;
  /// Why not; or, if accepted, which part was not granted.
  std::string reason;
};

/// Tells the radios, the media plane and the operator what happens on one group or private line.
class Reporter : Pinned {
 public:
  Reporter(const Services& services, const GroupSettings& group, Keeper::Recorder recorder)
      : services_(services), group_(group), recorder_(std::move(recorder)) {}
  ~Reporter() { services_.keeper.untouch(recorder_); }

  /// The group's state may have changed, and must then be stored.
  void keep() const { services_.keeper.touch(recorder_); }

  /// The Call-ID that the following lines carry.
  void concerning(const std::string& call_id) { call_id_ = call_id; }
  void log(Severity severity, std::string kind, std::string text,
           std::optional<RadioId> radio = std::nullopt,
           std::vector<Event::Detail> details = {}) const;

  void request(const radio::Request& request) const;
  /// These two reach the radio only once the group's state is stored.
  void result(const radio::Request& request, const Verdict& decided) const;
  void confirmation(RadioId radio, radio::Action action) const;
  void alert(const McpttId& user, bool active, const std::optional<Position>& position);
  /// These two say nothing unless there is a change.
  void priority(Priority priority, const McpttId& by);
  void call(bool active, const McpttId& by, const std::string& why = {});
  /// Set before call() tells of its call. A change during the call is told at once.
  void broadcast(std::optional<Broadcast> broadcast);
  const std::optional<Broadcast>& broadcast() const { return broadcast_; }
  /// Whoever else calls for help in a broadcast must be heard and answered, so it ceases to be one.
  void note_call_for_help(const McpttId& by);
  /// A radio's alert is stated again, only because the radio has moved.
  void moved(const Radio& radio, const Position& position) const;
  /// These two are for a private call that is not yet up. call() ends them.
  void incoming(const radio::IncomingCall& call);
  void ringing();
  /// The call, as far as it has been told.
  CallView view(std::string_view role) const;
  /// The keeper has yet to call the recorder.
  bool unrecorded() const { return services_.keeper.is_touched(recorder_); }

  /// Requests that have had no result yet.
  std::size_t open_requests() const { return open_requests_; }

  void link_lost() { missed_ = Missed{}; }
  /// Tells the radio side how things stand, and what has ended while it could not be reached.
  void link_restored(const std::vector<radio::AlertChange>& alerts);

 private:
  struct Missed {
    bool priority = false;
    std::set<McpttId> alerts_ended;
  };

  void tell_when_stored(radio::Indication indication) const;

  const Services& services_;
  const GroupSettings& group_;
  Keeper::Recorder recorder_;
  std::optional<Missed> missed_;
  mutable std::size_t open_requests_ = 0;
  std::string call_id_;
  Priority priority_ = Priority::normal;
  bool call_ = false;
  std::optional<Broadcast> broadcast_;
  bool ringing_ = false;
  McpttId caller_;
  WallTime call_since_;
};

/// For people: "emergency key-up with alert at 40.71280, -74.00600".
std::string describe(radio::Action action, Priority priority, bool alert,
                     const std::optional<Position>& position = std::nullopt);

}  // namespace iwf
