#pragma once

#include <deque>

#include "tools/iwf-lab/media_link.hpp"
#include "tools/iwf-lab/scenario.hpp"
#include "tools/iwf-lab/wire.hpp"

namespace iwf::lab {

bool is_receipt(const signalling::Request& request);
/// One that stands alone, and so answers a location request.
bool is_location_report(const signalling::Request& request);

/// The gateway's opposite in one group: the controlling function of a group homed at a peer, or one
/// member of a group homed in the gateway; or the user's end of a private line. It holds the
/// requests that need a decision until the scenario gives one, and answers the rest by itself.
class Party : Pinned {
 public:
  Party(const Stage& stage, Wire& wire, const Settings& settings, const GroupSettings& group,
        const std::optional<Seat>& member);

  bool is_line() const { return group_.channel.is_private(); }
  Wire& wire() { return wire_; }
  /// What the ladder calls a member. Empty for a controlling function.
  const std::string& name() const { return name_; }

  /// Takes a request for this party.
  void receive(Arrival arrival);
  /// The oldest request that waits for a decision, or null.
  const Arrival* held() const { return held_.empty() ? nullptr : &held_.front(); }
  /// Answers held().
  std::optional<Error> answer(const Answer& answer);

  /// These two send a request, unless the error says why they cannot.
  std::optional<Error> act(const UserAct& act);
  std::optional<Error> confirm();
  /// The gateway's final response to that request, once it has come. Before it, the 180 of a call
  /// that was meant to ring.
  const std::optional<signalling::Response>& response() const { return response_; }

  /// A member has had a receipt since forget().
  bool has_receipt() const { return has_receipt_; }
  /// The gateway has sent that "CANCEL" or "BYE" since forget().
  bool has_ending(const std::string& label) const { return ending_ == label; }
  void forget() {
    has_receipt_ = false;
    ending_.clear();
  }
  /// It has asked where a radio is, and has had no report.
  bool locating() const { return locating_; }

  bool in_call() const { return call_.has_value(); }
  /// Why a step that needs the call cannot be played.
  Error absence() const;
  /// Null unless there is a call with floor control.
  MediaLink* link() { return call_ && call_->media->connected() ? call_->media.get() : nullptr; }
  Ear& ear() { return ear_; }
  /// Turns away what is held, and ends the call.
  void leave();

 private:
  struct Call {
    std::unique_ptr<MediaLink> media;
    std::unique_ptr<signalling::Leg> leg;
  };

  bool needs_decision(const Arrival& arrival) const;
  signalling::Contact contact() const;
  std::optional<Error> accept(Arrival arrival, const std::optional<mcptt::Info>& info);
  std::optional<Error> begin_call(bool hosts);
  /// Names the group, or the private line's radio.
  void address(mcptt::Info& info) const;
  void ask_where(const mcptt::Info& info);
  signalling::RequestHandler dialog_handler();
  void invite(std::string_view label, signalling::Request request);
  void notify(signalling::Request request);
  void end_call();
  /// Follows the indications of a request that was accepted.
  void note(const mcptt::Info& info);
  Priority priority() const;

  Stage stage_;
  Wire& wire_;
  const Settings& settings_;
  const GroupSettings& group_;
  std::string name_;
  signalling::Route route_;
  Ear ear_;
  std::optional<Call> call_;
  std::deque<Arrival> held_;
  std::optional<mcptt::Info> unconfirmed_;
  std::optional<signalling::Response> response_;
  /// Our first INVITE, until its final response.
  signalling::Outgoing* calling_ = nullptr;
  /// The lab is the focus and floor server of the call.
  bool hosts_ = group_.home.has_value();
  std::string ending_;
  bool locating_ = false;
  bool has_receipt_ = false;
  bool emergency_ = false;
  bool imminent_peril_ = false;
};

}  // namespace iwf::lab
