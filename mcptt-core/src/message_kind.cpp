#include "mcptt/message_kind.hpp"

#include <algorithm>
#include <array>

namespace mcptt {
namespace {

enum class Mark { procedure, element, content_type };

struct Sign {
  Mark mark;
  std::string_view value;
  MessageKind kind;
};

using Kind = MessageKind;

// clang-format off
constexpr auto signs = std::to_array<Sign>({
  {Mark::procedure, "private-call-call-back-request",                 Kind::private_call_back},
  {Mark::procedure, "private-call-call-back-response",                Kind::private_call_back},
  {Mark::procedure, "private-call-call-back-cancel-request",          Kind::private_call_back},
  {Mark::procedure, "private-call-call-back-cancel-response",         Kind::private_call_back},
  {Mark::procedure, "group-selection-change-request",                 Kind::group_selection_change},
  {Mark::procedure, "group-selection-change-response",                Kind::group_selection_change},
  {Mark::procedure, "remotely-initiated-group-call-request",          Kind::remote_group_call},
  {Mark::procedure, "remotely-initiated-group-call-response",         Kind::remote_group_call},
  {Mark::procedure, "remotely-initiated-private-call-request",        Kind::remote_private_call},
  {Mark::procedure, "remotely-initiated-private-call-response",       Kind::remote_private_call},
  {Mark::procedure, "transfer-private-call-request",                  Kind::private_call_transfer},
  {Mark::procedure, "transfer-private-call-response",                 Kind::private_call_transfer},
  {Mark::procedure, "forward-private-call-request",                   Kind::private_call_forwarding},
  {Mark::procedure, "forward-private-call-response",                  Kind::private_call_forwarding},
  {Mark::procedure, "fa-group-binding-req",                           Kind::functional_alias_binding},
  {Mark::procedure, "mc-service-authorisation-notify-request",        Kind::migration},
  {Mark::procedure, "migration-service-deauthorization-notification", Kind::migration},
  {Mark::procedure, "get-userlist-adhoc-group-call-request",          Kind::adhoc_group_call},
  {Mark::procedure, "get-userlist-adhoc-group-call-response",         Kind::adhoc_group_call},
  {Mark::procedure, "adhoc-group-call-add-participants-request",      Kind::adhoc_group_call},
  {Mark::procedure, "adhoc-group-call-remove-participants-request",   Kind::adhoc_group_call},
  {Mark::procedure, "adhoc-group-call-release-notification-request",  Kind::adhoc_group_call},
  {Mark::element, "emergency-alert-area-ind",                         Kind::alert_area},
  {Mark::element, "group-geo-area-ind",                               Kind::group_area},
  {Mark::element, "regroup-action",                                   Kind::regroup},
  {Mark::element, "partner-mcptt-id",                                 Kind::migration},
  {Mark::element, "adhoc-emergency-alert-ind",                        Kind::adhoc_emergency},
  {Mark::element, "adhoc-emergency-ind",                              Kind::adhoc_emergency},
  {Mark::element, "adhoc-alert-ind",                                  Kind::adhoc_emergency},
  {Mark::content_type, "application/vnd.3gpp.mcptt-regroup+xml",         Kind::regroup},
  {Mark::content_type, "application/vnd.3gpp.mcptt-mbms-usage-info+xml", Kind::mbms_listening_status},
  {Mark::content_type, "application/mikey",                              Kind::key_download},
});
// clang-format on

bool shows(const Body& body, const Sign& sign) {
  const auto lists = [&](const std::vector<std::string>& values) {
    return std::find(values.begin(), values.end(), sign.value) != values.end();
  };
  if (sign.mark == Mark::content_type) return lists(body.other_types);
  if (!body.info) return false;
  return sign.mark == Mark::element ? lists(body.info->other_elements)
                                    : body.info->procedure == sign.value;
}

}  // namespace

MessageKind classify_message(const Body& body) {
  // An indication wins over every other sign, so that no emergency is taken for something else.
  if (const auto& info = body.info) {
    if (info->emergency || info->alert) return Kind::emergency_notification;
    if (info->imminent_peril) return Kind::imminent_peril_change;
  }
  for (const auto& sign : signs) {
    if (shows(body, sign)) return sign.kind;
  }
  if (!body.location) return Kind::unlisted;
  switch (body.location->kind) {
    case Location::Kind::request: return Kind::location_request;
    case Location::Kind::configuration: return Kind::location_configuration;
    case Location::Kind::report: break;
  }
  return Kind::location_report;
}

std::string_view name(MessageKind kind) {
  switch (kind) {
    case Kind::emergency_notification: return "emergency notification";
    case Kind::imminent_peril_change: return "imminent peril state change";
    case Kind::location_report: return "location report";
    case Kind::location_request: return "location request";
    case Kind::location_configuration: return "location configuration";
    case Kind::mbms_listening_status: return "MBMS listening status";
    case Kind::private_call_back: return "private call call-back";
    case Kind::group_selection_change: return "group selection change";
    case Kind::remote_group_call: return "remotely initiated group call";
    case Kind::remote_private_call: return "remotely initiated private call";
    case Kind::private_call_transfer: return "private call transfer";
    case Kind::private_call_forwarding: return "private call forwarding";
    case Kind::functional_alias_binding: return "functional alias binding";
    case Kind::regroup: return "regroup";
    case Kind::key_download: return "key download";
    case Kind::alert_area: return "emergency alert area notification";
    case Kind::group_area: return "group geographic area notification";
    case Kind::migration: return "migration";
    case Kind::adhoc_group_call: return "ad hoc group call";
    case Kind::adhoc_emergency: return "ad hoc group emergency";
    case Kind::unlisted: break;
  }
  return "unlisted";
}

}  // namespace mcptt
