#pragma once

#include "iwf/participating/group_state.hpp"
#include "iwf/participating/job.hpp"

namespace iwf::participating {

/// The client's side of each procedure from its final response on: confirms the states that the
/// response grants. The caller then puts back whatever is still pending.
Verdict take_response(const Job& job, const signalling::Response& response, GroupState& state,
                      Time now);

/// The INFO that may follow a 2xx to say which part was not granted (TS 24.379 6.3.3.1.18).
void take_follow_up(const Wish& wish, const mcptt::Info& info, GroupState& state, Time now);

}  // namespace iwf::participating
