#pragma once

#include "iwf/controlling/decision.hpp"
#include "iwf/participating/client.hpp"
#include "iwf/private_calls/numbers.hpp"
#include "iwf/private_calls/rights.hpp"

/// Private calls and alerts between one radio and one MCPTT user (TS 24.379 11.1.1).
namespace iwf::private_calls {

/// What one radio and one user have going: a call, its emergency, and each one's alert. The radio
/// is a client as it is in a group, so MEG, MEGC and MEA stand for MEPP, MEPC and MPEA here.
class Line final : public participating::Client {
 public:
  class Host : iwf::Pinned {
   public:
    virtual ~Host() = default;
    /// Ends the radio's lesser calls with other users. False, ending none, if one is no lesser.
    virtual bool make_room(const Line& line, Priority priority) = 0;
    /// The radio has turned to this line, so its ordinary calls with other users end.
    virtual void turn_to(const Line& line) = 0;
    /// The line may have become unused().
    virtual void note_lull(const Line& line) = 0;
  };

  /// `settings` must come from settings_for(), and outlast the line.
  Line(const Services& services, const GroupSettings& settings, Party user, Host& host);
  static GroupSettings settings_for(const Settings& all, radio::Channel channel,
                                    const McpttId& user);

  radio::Channel channel() const { return settings_.channel; }
  const Party& user() const { return user_; }
  const Radio& radio() const { return radio_; }
  CallView view() const;
  /// Nothing would be lost with it.
  bool unused() const { return engagement() == std::nullopt && record().blank(); }
  bool can_go() const { return unused() && !reporter_.unrecorded(); }

  void on_radio(const radio::Request& request) override;
  void cancel(const CancelOrder& order, CancelReceipt& receipt) override;
  void restore(const GroupRecord& record) override;
  void shut_down() override;
  void release(const std::string& why) override;

  /// With `controls`, the request is for the gateway's controlling function.
  void on_invite(std::unique_ptr<signalling::Incoming> invite, bool controls);
  void on_message(signalling::Incoming& message, bool controls);

 private:
  using Job = participating::Job;
  using Wish = participating::Wish;
  using Via = controlling::Ask::Via;

  /// For this long after the user's side has answered or called, its dialog is taken to be alive.
  static constexpr Duration trust_time = 5s;

  /// How a request of the user is answered, and what it indicates as far as that is granted.
  struct Ruling {
    signalling::Response response{.status = 200};
    bool in_part = false;
    mcptt::Body granted;

    bool raises_emergency() const { return granted.info->emergency == true; }
    bool raises_alert() const { return granted.info->alert == true; }
  };

  // line.cpp: the radio's side.
  signalling::Side side() const override;
  signalling::Route route() const override;
  void review() override;
  bool promotes(const Radio& radio) const override;
  std::optional<Verdict> bar(Wish& wish, const radio::Request& request) override;
  void address(const Job& job, bool in_dialog, mcptt::Body& body,
               Priority& priority) const override;
  bool is_failure(const signalling::Response& response) const override;
  Verdict take(const Job& job, const signalling::Response& response) override;
  Priority call_priority() const override {
    return urgent_call_ ? state_.priority() : Priority::normal;
  }
  RadioId spokesman() const override { return radio_.number; }
  GroupRecord record() const override;

  signalling::Side side_as(bool controls) const;
  bool controls_own_calls() const { return !services_.settings.private_calls_at_peer; }
  bool controls_call() const;
  std::optional<Verdict> bar_by_rights(Wish& wish, AnswerMode mode);
  void doubt_dialog(const Wish& key_up);
  Job* dialling();
  Verdict answer();
  Verdict hang_up();
  void decline();

  // line_sip.cpp: the user's side.
  void on_asked(Dialog& dialog, const signalling::Request& request) override;
  Ruling weigh(const signalling::Request& request, Via via, bool controls) const;
  std::optional<signalling::Response> bar_to_invite(const signalling::Request& request, bool urgent,
                                                    bool controls);
  bool rings_for(const signalling::Request& request, bool controls) const;
  void refuse(signalling::Incoming& invite, Ruling ruling, signalling::Response response);
  void carry_out(const Ruling& ruling, const std::string& call_id, Via via);
  Dialog* ringing();
  void pick_up();
  void turn_down(signalling::Response response, const std::string& why);
  void confirm(const mcptt::Info& asked);

  const Party user_;
  Host& host_;
  Radio& radio_;
  const Profile profile_;
  /// What the radio's latest key-up asked for.
  AnswerMode mode_;
  /// The user's call came to the controlling function.
  bool called_as_focus_ = false;
  /// The answer that the ringing call is to get.
  Ruling offered_;
  /// The emergency began with a call that rang, and none has been answered since.
  bool unanswered_emergency_ = false;
  /// This call was begun as, or raised to, an emergency call. An older emergency does not make it
  /// one.
  bool urgent_call_ = false;
  Time trusted_until_;
  /// The user raised the present emergency, alone or as well as the radio.
  bool user_in_emergency_ = false;
  Timer ring_limit_;
  Timer call_limit_;
};

}  // namespace iwf::private_calls
