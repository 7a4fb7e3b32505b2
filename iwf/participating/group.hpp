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

 private:
  signalling::Side side() const override;
  signalling::Route route() const override;
  Verdict take(const Job& job, const signalling::Response& response) override;
  void rejoin() override;

  // group_join.cpp: auto_join.
  void review() override;
  void join();
  void on_joined(const signalling::Response& response);

  Timer rejoin_;
  Pacer& pacer_;
  Pacer::Turn join_;
  /// Kept out of `dialogs_` until it is up, so that no job waits for it.
  signalling::Sessions::Handle joining_;
};

}  // namespace iwf::participating
