#pragma once

#include "iwf/participating/group_state.hpp"
#include "iwf/participating/job.hpp"

/// The client's side of each procedure up to the sending of its request.
namespace iwf::participating {

/// The body of the INVITE, re-INVITE or MESSAGE for a wish, without SDP.
mcptt::Body body_for(const Wish& wish, const GroupSettings& group, const GroupState& state,
                     bool in_call);
/// TS 24.379 6.2.8.1.2 and 6.2.8.1.12.
Priority resource_priority_for(const Wish& wish, const GroupState& state);

/// Makes the states pending. Doing it twice changes nothing.
void mark_sent(const Wish& wish, GroupState& state, bool in_call);
/// Puts back what mark_sent() changed.
void mark_undone(const Wish& wish, GroupState& state);

}  // namespace iwf::participating
