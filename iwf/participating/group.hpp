#pragma once

#include "iwf/participating/client.hpp"
#include "iwf/role/pacer.hpp"

namespace iwf::participating {

/// One group homed at a peer.
class Group final : public Client {
 public:
  Group(const Services& services, const GroupSettings& settings, Pacer& pacer);

  PeerId home() const { return settings_.home.value_or(PeerId{}); }
  GroupView view() const;
  CallView call_view() const { return reporter_.view("participating"); }

  /// From the group's home, for a user that the gateway serves.
  void on_invite(std::unique_ptr<signalling::Incoming> invite);
  void shut_down() override;
  /// Whether auto_join may start a call.
  void may_join(bool may);

 private:
  signalling::Side side() const override;
  signalling::Route route() const override;
  Verdict take(const Job& job, const signalling::Response& response) override;
  void rejoin() override;
  void review() override;

  // group_broadcast.cpp: who may talk.
  void address(const Job& job, bool in_dialog, mcptt::Body& body,
               Priority& priority) const override;
  void on_indicated(const mcptt::Info& info) override;
  void note_invitation(const mcptt::Info& info, bool new_call);
  Verdict note_acceptance(const Job& job, const signalling::Response& response);
  std::optional<std::string> bar_to_talking(const Job& job, bool call_up) const;
  void review_broadcast();

  // group_join.cpp: auto_join.
  void keep_joined();
  void join();
  void on_joined(const signalling::Response& response);

  bool joins_;
  Timer rejoin_;
  Pacer& pacer_;
  Pacer::Turn join_;
  /// Kept out of `dialogs_` until it is up, so that no job waits for it.
  signalling::Sessions::Handle joining_;
};

}  // namespace iwf::participating
