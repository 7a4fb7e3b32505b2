#pragma once

#include <array>
#include <deque>

#include "iwf/controlling/decision.hpp"
#include "iwf/controlling/member.hpp"
#include "iwf/participating/group_state.hpp"
#include "iwf/role/membership.hpp"

namespace iwf::controlling {

/// What the user part of every session identity starts with (TS 24.379 4.5).
inline constexpr std::string_view session_prefix = "session-";

/// One group homed here. A request from either side is weighed by decide() and carried out by
/// apply(), which hands the change to every member.
class Group final : Member::Host {
 public:
  Group(const Services& services, const GroupSettings& settings, Membership& membership,
        const Users& users);

  GroupView view() const;
  CallView call_view() const { return reporter_.view("controlling"); }
  /// The member that is, or speaks for, this user; null if there is none.
  Member* member_for(const McpttId& user);
  const std::map<McpttId, Member*>& members() const { return by_id_; }
  bool has_session(std::string_view identity) const { return call_ && call_->identity == identity; }

  void on_radio(const radio::Request& asked);
  void move_alert(RadioId number, const Position& position);
  std::size_t open_requests() const { return reporter_.open_requests(); }
  void cancel(const CancelOrder& order, CancelReceipt& receipt);
  /// Ends the call, if there is one. What calls for help stays.
  void release(const std::string& why);
  /// Of the call that is up or on its way; none if there is none.
  std::optional<Priority> engagement() const {
    return call_ ? std::optional(state_.priority) : std::nullopt;
  }
  /// No call for help stands, and no request or commit is under way.
  bool at_rest() const {
    return open_requests() == 0 && !reporter_.unrecorded() && record().blank();
  }
  std::vector<IncidentView> incidents() const;
  /// The radios' calls for help that no member has taken, after a try.
  std::size_t failing() const;
  /// The group's settings, which were `before`, or its users have changed in place.
  void follow_settings(const GroupSettings& before, const Users& users);
  void on_link(bool up) { radio_side_.on_link(up); }
  /// Before anything else has happened, and after the affiliations.
  void restore(const GroupRecord& record);
  void on_sign(const Sign& sign);
  /// These two have an mcptt-info that names the calling user.
  void on_invite(std::unique_ptr<signalling::Incoming> invite);
  void on_message(signalling::Incoming& message);
  void set_affiliated(Member& member, bool affiliated);
  void shut_down();

 private:
  using Presence = Member::Presence;

  /// Those who wait for a prearranged call to come up.
  struct Setup {
    Member* caller = nullptr;
    Decision decision;
    std::vector<std::pair<radio::Request, Verdict>> radios;
    bool waited_enough = false;
  };

  struct Call {
    std::string identity;
    McpttId caller;
    /// Null if a radio started it.
    const Member* initiator = nullptr;
    /// False while its first INVITE is being corrected, and nobody else knows of it.
    bool announced = false;
    /// The size limit kept some members from being invited.
    bool crowded = false;
    std::optional<Setup> setup;
  };

  /// What has ended since every member was last up to date.
  struct Ends {
    bool emergency = false;
    bool peril = false;
    std::set<McpttId> alerts;
  };

  // group.cpp: the states, and who is told.
  const Services& services() const override { return services_; }
  const GroupSettings& settings() const override { return settings_; }
  Reporter& reporter() override { return reporter_; }
  const State& state() const override { return state_; }
  void apply(const Change& what, Member* asker, bool calls, Radio* radio = nullptr);
  void tell_radios(const Change& change, Radio* radio);
  void note_unheard(const ChangePtr& what, bool by_radio);
  void note_delivery(const News::Parcel& parcel, bool accepted) override;
  void run_emergency_limit(const Change& change);

  // group_members.cpp: who belongs.
  void seat(const Users& users);
  void change_affiliation(Member& member, bool affiliated);
  void bring_up_to_date(Member& member, bool priority_too);

  // group_operator.cpp.
  std::size_t undelivered() const;

  // group_memory.cpp: across a restart.
  void count_behind(bool behind) override;
  void note_ends(const Change& change);
  GroupRecord record() const;

  // group_call.cpp: the call's beginning and end.
  signalling::Side side() const override;
  const McpttId& caller() const override { return call_->caller; }
  void count(Presence from, Presence to) override;
  std::size_t counted(Presence presence) const;
  bool announced() const { return call_ && call_->announced; }
  std::size_t engaged() const;
  std::size_t affiliated() const;
  std::optional<signalling::Response> bar_to_starting() const;
  void begin_call(const McpttId& caller, const Member* initiator);
  void invite_if_room(Member& member);
  Setup& await_members();
  void run_call_limit();
  void review() override;
  void review_setup();
  void end_setup(const signalling::Response& outcome);

  // group_broadcast.cpp: who may talk.
  void note_broadcast(const Change& change, bool starts, const Radio* radio);
  std::optional<signalling::Response> bar_to_broadcast(const McpttId& caller,
                                                       const mcptt::Info& info) const;
  void end_broadcast(const std::string& why);

  // group_sip.cpp: requests from members.
  Member* asker(const Member& holder, const signalling::Request& request);
  Decision weigh(const Member& asker, const signalling::Request& request, Ask::Via via) const;
  std::optional<signalling::Response> bar_to_calling(const Member& member,
                                                     const signalling::Incoming& invite) const;
  void on_reinvite(Member& holder, const signalling::Request& request) override;
  void correct_then_answer(Member& holder, const Decision& decision, Ask::Via via);
  void answer(Member& holder, Ask::Via via, bool corrected);
  bool admit_calls_for_help();
  void affiliate_implicitly(Member& member);

  // group_radios.cpp: requests from radios.
  std::optional<Verdict> settle_locally(Radio& radio, const radio::Request& request,
                                        mcptt::Info& info);
  static void note_own_states(Radio& radio, const mcptt::Info& info, const Decision& decision);

  const Services& services_;
  const GroupSettings& settings_;
  Membership& membership_;
  Reporter reporter_;
  State state_;
  /// The radio side is one more participant, and keeps a client's view.
  participating::GroupState radio_side_;
  std::optional<Call> call_;
  /// How many members have each Presence.
  std::array<std::size_t, 5> census_{};
  /// How many members have news that is due or under way.
  int members_behind_ = 0;
  Ends ends_;
  /// The radios' calls for help that no member has accepted, and whether a try has failed. An alert
  /// is under its owner, and the priority under the empty ID.
  std::map<McpttId, bool> unheard_;
  /// Likewise for each radio that has raised the priority which already stood.
  struct Second {
    ChangePtr change;
    bool failed = false;
  };
  std::map<McpttId, Second> unheard_seconds_;
  /// One that a reload has taken out stays here, absent and not affiliated.
  std::deque<Member> members_;
  std::map<McpttId, Member*> by_id_;
  std::map<std::string, Member*, std::less<>> by_domain_;
  Timer required_wait_;    ///< TNG1
  Timer emergency_limit_;  ///< TNG2
  Timer call_limit_;       ///< TNG3
};

}  // namespace iwf::controlling
