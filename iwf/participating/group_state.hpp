#pragma once

#include <map>
#include <set>

#include "iwf/directory/roster.hpp"
#include "iwf/role/reporter.hpp"

namespace iwf::participating {

/// What a client would know of one group (TS 24.379 annex G), and of each radio on it.
class GroupState {
 public:
  GroupState(Roster::Talkers& radios, Reporter& reporter) : radios_(radios), reporter_(reporter) {}

  mcptt::Machine<mcptt::Meg> meg;
  mcptt::Machine<mcptt::Mig> mig;
  /// The radios whose emergency or peril was granted in the present call. An older grant does not
  /// answer a key-up, since the peer may have lost or ended it unheard.
  std::set<RadioId> granted_in_call;

  /// These count only what the controlling function has confirmed.
  bool in_emergency() const;
  bool in_peril() const;
  Priority priority() const;
  std::vector<McpttId> alerts() const;
  std::vector<AlertView> alert_details() const;
  /// What is confirmed: its kind, user, radio, position and time.
  std::vector<IncidentView> incidents() const;
  /// Whether the controlling function holds this very alert.
  bool has_alert(const McpttId& user, const std::optional<Position>& position) const;
  /// Whether another radio has an alert under this radio's ID, which is then the gateway's.
  bool shares_alert(const Radio& radio) const;

  /// The group's state as the controlling function gives it.
  void emergency_began();
  void emergency_ended();
  void peril_began();
  void peril_ended();

  /// An alert that the radio side did not ask for, or its end. The radios are told.
  void alert_began(const McpttId& user, const std::optional<Position>& position, Time now);
  void alert_ended(const McpttId& user);
  /// Tells the radios again of an alert that stands, unless they heard of it after `since`.
  void alert_repeated(const McpttId& user, const std::optional<Position>& position, Time since,
                      Time now);
  /// A radio's own alert, whose result tells it.
  void alert_accepted(Radio& radio, const std::optional<Position>& position, Time now);
  void alert_cancelled(Radio& radio);
  void alert_cancel_failed(Radio& radio);

  /// Tells the radios if the priority has changed, and lets MES follow the other machines.
  void announce(const McpttId& by);
  /// What a radio raised began when it asked, however long the delivery took.
  void date_alert(const McpttId& user, WallTime asked);
  void date_priority(const McpttId& user, WallTime asked);
  void on_link(bool up);
  /// What is confirmed, as far as a client knows it.
  GroupRecord record(const GroupId& id) const;
  void restore(const GroupRecord& record, Roster& roster, radio::Channel channel, Time now);
  Roster::Talkers& radios() const { return radios_; }

 private:
  struct Alert {
    std::optional<Position> position;
    Time told;
    WallTime since = wall_time();
    /// The radios were told of it, so they must be told of its end, whoever asks for that.
    bool shown = false;
  };

  bool is_radios_alert(const McpttId& user) const;

  Roster::Talkers& radios_;
  Reporter& reporter_;
  std::map<McpttId, Alert> alerts_;
  /// Of the priority that was last announced.
  Priority announced_ = Priority::normal;
  WallTime since_;
  McpttId raised_by_;
  /// Alerts that the peer ended during their cancel, whose result was to tell the radio.
  std::set<McpttId> untold_;
  /// Alerts that the peer has announced and not answered. They stand if the answer never comes.
  std::map<McpttId, Alert> echoed_;
};

}  // namespace iwf::participating
