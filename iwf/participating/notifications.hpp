#pragma once

#include "iwf/participating/group_state.hpp"
#include "mcptt/body.hpp"

namespace iwf::participating {

/// Takes the indications of a controlling function's INVITE, re-INVITE or MESSAGE
/// (TS 24.379 10.1.1.2.1.2, 10.1.6.2.2 and 12.1.1.3). What is not indicated does not change.
void take_notification(const mcptt::Body& body, const GroupId& group, GroupState& state, Time now);

/// Whether a MESSAGE is the receipt for a radio's own alert or cancel (6.3.3.1.20).
bool is_confirmation(const mcptt::Info& info);
void take_confirmation(const mcptt::Info& info, GroupState& state, const Reporter& reporter);

}  // namespace iwf::participating
