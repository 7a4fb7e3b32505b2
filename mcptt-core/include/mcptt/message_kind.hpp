#pragma once

#include <string_view>

#include "mcptt/body.hpp"

namespace mcptt {

/// The kinds of SIP MESSAGE that TS 24.379 6.2.1.1 and 6.3.1.3 tell apart, by family. The
/// Request-URI says which function of the family is meant.
enum class MessageKind {
  unlisted,
  emergency_notification,
  imminent_peril_change,
  location_report,
  location_request,
  location_configuration,
  mbms_listening_status,
  private_call_back,
  group_selection_change,
  remote_group_call,
  remote_private_call,
  private_call_transfer,
  private_call_forwarding,
  functional_alias_binding,
  regroup,
  key_download,
  alert_area,
  group_area,
  migration,
  adhoc_group_call,
  adhoc_emergency,
};

MessageKind classify_message(const Body& body);
std::string_view name(MessageKind kind);

}  // namespace mcptt
