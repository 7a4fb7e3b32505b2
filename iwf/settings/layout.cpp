#include "iwf/settings/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "iwf/base/suggest.hpp"
#include "iwf/base/timers.hpp"

namespace iwf::settings {
namespace {

std::vector<std::string> timer_keys() {
  std::vector<std::string> keys;
  keys.reserve(timer_table.size());
  for (const auto& timer : timer_table) keys.emplace_back(timer.key);
  return keys;
}

std::vector<std::string> joined(std::vector<std::string> keys,
                                const std::vector<std::string>& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

std::vector<std::string> users_private_keys() {
  return {"private_calls", "may_be_called",    "callees",
          "callers",       "alert_recipients", "emergency_recipients"};
}

std::vector<std::string> shared_group_keys() {
  return {"id",
          "home",
          "type",
          "adapter",
          "auto_join",
          "members",
          "affiliated",
          "allow",
          "cancel_policy",
          "required",
          "required_wait",
          "without_required",
          "least_members",
          "most_members",
          "call_limit",
          "ends_with_initiator",
          "may_not_start",
          "may_not_join",
          "broadcast"};
}

std::vector<std::string> list_keys() {
  return {"file", "number_column", "name_column", "encoding"};
}

}  // namespace

const std::vector<std::string>& radios_private_keys() {
  static const auto keys = joined(users_private_keys(), {"call_mode", "answer_mode"});
  return keys;
}

const std::vector<TableLayout>& layout() {
  static const std::vector<TableLayout> tables{
      {.name = "gateway", .keys = {"domain", "state_dir", "id"}},
      {.name = "sip", .keys = {"listen", "participating_psi", "controlling_psi", "most_dialogs"}},
      {.name = "tls",
       .keys = {"listen", "certificate", "key", "authorities", "require_client_certificate"}},
      {.name = "media", .keys = {"ports", "address", "reserved_percent", "dscp", "amr_wb_mode"}},
      {.name = "status", .keys = {"socket", "http", "token", "hosts"}},
      {.name = "log", .keys = {"format", "level"}},
      {.name = "hep", .keys = {"address", "agent_id", "password"}},
      {.name = "priority", .keys = {"normal", "imminent_peril", "emergency", "send_as"}},
      {.name = "private_calls", .keys = {"home", "spare_numbers"}},
      {.name = "timers", .keys = timer_keys()},
      {.name = "peer",
       .keys = {"name", "address", "accept_from", "transport", "participating_psi",
                "controlling_psi", "affiliate", "affiliate_radios", "latch", "request_rate",
                "refused_peril_cancel_ind", "tls_name", "tls_verify"},
       .repeats = true},
      {.name = "adapter", .keys = adapter_keys(), .repeats = true, .open = true},
      {.name = "group",
       .keys = joined(shared_group_keys(), {"talkgroup", "name"}),
       .repeats = true},
      {.name = "talkgroups",
       .keys = joined(joined(list_keys(), {"include_encrypted"}), shared_group_keys()),
       .repeats = true},
      {.name = "user",
       .keys = joined({"id", "peer", "organisation", "allow", "dispatcher", "alert_groups",
                       "emergency_groups", "imminent_peril_groups", "speaks_for", "radio_id"},
                      users_private_keys()),
       .repeats = true},
      {.name = "radio",
       .keys = joined({"number", "adapter", "name", "id", "organisation", "allow", "dispatcher"},
                      radios_private_keys()),
       .repeats = true},
      {.name = "radios", .keys = joined(list_keys(), {"adapter"}), .repeats = true},
  };
  return tables;
}

const TableLayout* find_table(std::string_view name) {
  for (const auto& table : layout()) {
    if (table.name == name) return &table;
  }
  return nullptr;
}

bool TableLayout::has(std::string_view key) const {
  return std::find(keys.begin(), keys.end(), key) != keys.end();
}

std::string TableLayout::header() const {
  return repeats ? fmt::format("[[{}]]", name) : fmt::format("[{}]", name);
}

std::string TableLayout::wrong_brackets() const {
  return repeats ? fmt::format("write [[{}]], with double brackets: there can be several", name)
                 : fmt::format("write [{}], with single brackets: there is only one", name);
}

}  // namespace iwf::settings
