#pragma once

#include "iwf/role/pacer.hpp"
#include "iwf/role/services.hpp"

namespace iwf::affiliation {

/// What the claims at one peer share.
struct Home : Pinned {
  Home(const Services& all, PeerId id)
      : services(all), peer(id), publishing(all.scheduler), subscribing(all.scheduler) {}

  const Services& services;
  PeerId peer;
  /// Apart, so that a peer that ignores SUBSCRIBE delays no PUBLISH.
  Pacer publishing;
  Pacer subscribing;
  /// The peer has shown whether it still knows a claim that it had accepted.
  std::function<void(bool remembered)> checked;
};

/// One user's affiliation to one group homed at a peer (TS 24.379 9.2.2.2.6 and 9.2.2.2.7).
class Claim : Pinned {
 public:
  Claim(Home& home, GroupId group, McpttId user, std::optional<RadioId> radio);

  std::string_view state() const;
  /// When the peer last showed that it holds the claim. None if it is not thought to.
  std::optional<Time> held_at() const { return held_at_; }
  /// Asks the peer, in one request, whether it still holds the claim.
  void check();
  /// Publishes and subscribes anew.
  void start_over(const std::string& why, Pacer::Lane lane);
  /// The peer has said, outside the subscription, that the user is not affiliated.
  void deny(const std::string& why);

 private:
  enum class State { affiliating, affiliated, unconfirmed, not_affiliated };

  signalling::Route route() const;
  signalling::Request request_for(signalling::Method method) const;
  void publish();
  void on_published(const signalling::Response& response);
  void subscribe();
  void on_subscribed(const signalling::Response& response);
  void on_notify(signalling::Incoming& notify);
  void take(const mcptt::Presence& presence);
  void drop_subscription();
  void fail(const signalling::Response& cause, const std::string& why);
  void become(State state, const std::string& why = {});

  Home& home_;
  GroupId group_;
  McpttId user_;
  std::optional<RadioId> radio_;
  State state_ = State::affiliating;
  std::optional<Time> held_at_;

  std::string entity_tag_;
  std::unique_ptr<signalling::Outgoing> publication_;
  Pacer::Turn publish_;

  std::unique_ptr<signalling::Leg> leg_;
  /// The peer has accepted the SUBSCRIBE that opened `leg_`.
  bool subscribed_ = false;
  std::unique_ptr<signalling::Outgoing> subscription_;
  Pacer::Turn subscribe_;
  Timer confirmation_;
};

}  // namespace iwf::affiliation
