#pragma once

#include "iwf/status/objects.hpp"

/// The commands of the status socket. Private to this folder.
namespace iwf::status {

using Handler = Reply(const Sources& sources, const Json& request);

// listings.cpp
Handler list_groups, list_radios, list_calls, list_locations, list_counters, list_alarms,
    list_peers, list_adapters, list_alerts;
// orders.cpp
Handler run_cancel, run_release, run_drain, run_reload, run_log_level;
// summary.cpp
Handler summarise;
// history_search.cpp
Handler list_history;

/// Those that a drain waits for: ringing or up, and no call for help.
std::size_t ordinary_calls(const std::vector<CallView>& calls);

}  // namespace iwf::status
