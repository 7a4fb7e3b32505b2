#pragma once

#include "iwf/controlling/authorisation.hpp"
#include "iwf/signalling/message.hpp"

namespace iwf::controlling {

/// A request to the controlling function, from SIP or from a radio.
struct Ask {
  enum class Via { invite, reinvite, message };

  Actor actor;
  Via via = Via::invite;
  mcptt::Info info;
  std::optional<mcptt::Location> location;
  /// None if it has none, or if this role does not deal in Resource-Priority.
  std::optional<Priority> resource_priority;
  /// What imminentperil-ind says when a peril cancel is refused.
  bool refused_peril_cancel_ind = true;
};

struct Decision {
  /// Even a refusal may change an alert.
  Change change;
  signalling::Response response{.status = 200};
  /// A 200 whose body says which part was not granted.
  bool in_part = false;
  /// An authorised call for help, which no rule of ordinary calls may stop.
  bool urgent = false;
  /// The request should have the Resource-Priority of `change.after` (6.3.3.1.8).
  bool sets_priority = false;
};

/// The steps of TS 24.379 10.1.2.4.1.1 to .3, 10.1.6.4.1.1 and 12.1.3 that weigh a request's
/// indications. It changes nothing itself.
Decision decide(const Ask& ask, const State& state, const GroupSettings& group);

/// The receipt for an accepted MESSAGE (6.3.3.1.20), if it gets one. It says what now holds, which
/// is not always what was asked for.
std::optional<mcptt::Info> receipt_for(const mcptt::Info& asked, const McpttId& by,
                                       bool alert_stands);

}  // namespace iwf::controlling
