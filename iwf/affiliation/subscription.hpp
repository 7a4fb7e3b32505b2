#pragma once

#include "iwf/signalling/stack.hpp"

namespace iwf::affiliation {

/// The owner's end of one subscription (RFC 6665). It has one NOTIFY in flight at most, and each
/// states the affiliation as it stands when it is sent.
class Subscription : Pinned {
 public:
  struct Owner {
    Uri psi;
    std::function<mcptt::Presence()> state;
    /// May destroy the subscription.
    std::function<void(Subscription&)> ended;
  };

  explicit Subscription(Owner owner) : owner_(std::move(owner)) {}

  /// Accepts a SUBSCRIBE that met no objection.
  void start(signalling::Incoming& subscribe, PeerId peer);
  /// `p_id` is that of the PUBLISH that made the change, if one did.
  void notify(const std::string& p_id = {});

 private:
  void receive(signalling::Incoming& incoming);
  void accept(signalling::Incoming& subscribe);
  void send();

  Owner owner_;
  std::string event_id_;
  std::unique_ptr<signalling::Leg> leg_;
  std::unique_ptr<signalling::Outgoing> in_flight_;
  /// The p-id of the NOTIFY that is due, if one is.
  std::optional<std::string> due_;
  bool ending_ = false;
};

/// 489 or 423 for a PUBLISH or SUBSCRIBE (TS 24.379 9.2.2.3.3 and 9.2.2.3.4).
std::optional<signalling::Response> refuse_terms(const signalling::Request& request);

}  // namespace iwf::affiliation
