#pragma once

#include <nlohmann/json_fwd.hpp>

#include "iwf/status/protocol.hpp"

/// The gateway's views as JSON. Private to this folder.
namespace iwf::status {

using Json = nlohmann::ordered_json;

/// ASCII, so that a line is safe on a terminal. Bytes that are not UTF-8 become U+FFFD.
std::string line_of(const Json& object);

void add_position(Json& object, const Position& position);

Json object_of(const GroupView& group);
Json object_of(const CallView& call);
Json object_of(const Event& event, std::chrono::system_clock::time_point time);

Json rows_of(const std::vector<IncidentView>& incidents);
Json rows_of(const std::vector<PeerView>& peers);
Json rows_of(const std::vector<AdapterView>& adapters);
Json rows_of(const std::vector<PastEvent>& history);

}  // namespace iwf::status
