#include "iwf/status/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace iwf::status {

Fields::Fields(const Json& request, std::initializer_list<std::string_view> known)
    : request_(request) {
  for (const auto& field : request.items()) {
    const std::string& key = field.key();
    if (key == "command" || std::find(known.begin(), known.end(), key) != known.end()) continue;
    throw BadRequest(fmt::format(R"({} has no field "{}")", word("command"), key));
  }
}

std::string Fields::word(const char* key) const {
  const auto value = request_.find(key);
  if (value == request_.end()) return {};
  if (value->is_number_unsigned()) return value->dump();
  if (value->is_string() && !value->get_ref<const std::string&>().empty()) return *value;
  throw BadRequest(fmt::format(R"("{}" must be text or a number)", key));
}

bool Fields::flag(const char* key, bool otherwise) const {
  const auto value = request_.find(key);
  if (value == request_.end()) return otherwise;
  if (value->is_boolean()) return *value;
  throw BadRequest(fmt::format(R"("{}" must be true or false)", key));
}

}  // namespace iwf::status
