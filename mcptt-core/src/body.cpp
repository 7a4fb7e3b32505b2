#include "mcptt/body.hpp"

namespace mcptt {
namespace {

/// Early releases name the XML types without their suffix.
bool is_type(std::string_view type, std::string_view wanted) {
  return type == wanted ||
         (wanted.ends_with("+xml") && type == wanted.substr(0, wanted.size() - 4));
}

template <typename T>
void keep(Result<T> result, std::optional<T>& field, std::string& fault) {
  if (!result) {
    fault = result.error().message;
  } else if (!field) {
    field = std::move(*result);
  } else if (*field != *result) {
    fault = "the body has two different parts of one type";
  }
}

}  // namespace

Body decode_body(std::string_view content_type, std::string_view content) {
  auto parts = split_parts(content_type, content);
  if (!parts) return {.fault = parts.error().message};
  Body body;
  for (auto& part : *parts) {
    if (part.type == sdp_type) {
      keep(parse_sdp(part.content), body.sdp, body.fault);
    } else if (is_type(part.type, info_type)) {
      keep(parse_info(part.content), body.info, body.fault);
    } else if (is_type(part.type, location_type) ||
               is_type(part.type, "application/vnd.3gpp.location-info+xml")) {
      keep(parse_location(part.content), body.location, body.location_fault);
    } else if (part.type == presence_type) {
      keep(parse_presence(part.content), body.presence, body.presence_fault);
    } else if (part.type == filter_type) {
      keep(parse_filter(part.content), body.filter, body.presence_fault);
    } else if (part.type == resource_list_type) {
      keep(parse_resource_list(part.content), body.recipients, body.recipients_fault);
    } else {
      body.other_types.push_back(std::move(part.type));
    }
  }
  return body;
}

Part encode_body(const Body& body) {
  std::vector<Part> parts;
  parts.reserve(3);
  if (body.sdp) parts.push_back({std::string(sdp_type), to_text(*body.sdp)});
  if (body.info) parts.push_back({std::string(info_type), to_xml(*body.info)});
  if (body.location) parts.push_back({std::string(location_type), to_xml(*body.location)});
  if (body.presence) parts.push_back({std::string(presence_type), to_xml(*body.presence)});
  if (body.filter) parts.push_back({std::string(filter_type), to_xml(*body.filter)});
  if (body.recipients) parts.push_back({std::string(resource_list_type), to_xml(*body.recipients)});
  return join_parts(std::move(parts));
}

}  // namespace mcptt
