#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mcptt/info.hpp"
#include "mcptt/location.hpp"
#include "mcptt/multipart.hpp"
#include "mcptt/presence.hpp"
#include "mcptt/resource_list.hpp"
#include "mcptt/sdp.hpp"

namespace mcptt {

/// The whole body of a SIP message.
struct Body {
  std::optional<Sdp> sdp;
  std::optional<Info> info;
  std::optional<Location> location;
  std::optional<Presence> presence;
  std::optional<Filter> filter;
  std::optional<ResourceList> recipients;

  // The rest is read and never written.
  /// The types of the parts that are none of the above.
  std::vector<std::string> other_types;
  /// Why the body, its SDP or its mcptt-info could not be read. The parts that could are above.
  std::string fault;
  /// Kept apart, as a location that cannot be read must not stop an alert.
  std::string location_fault;
  /// The same for presence and its filter, which matter only to affiliation.
  std::string presence_fault;
  /// And for the recipients, which matter only to a private call.
  std::string recipients_fault;
};

Body decode_body(std::string_view content_type, std::string_view content);
/// SDP comes first (TS 24.379 6.5). An empty body has an empty type.
Part encode_body(const Body& body);

}  // namespace mcptt
