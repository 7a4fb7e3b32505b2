#include "mcptt/warning.hpp"

#include <fmt/core.h>

#include "mcptt/text.hpp"

namespace mcptt {
namespace {

std::string_view wording(WarningCode code) {
  using enum WarningCode;
  switch (code) {
    case function_not_allowed: return "function not allowed due to local policy";
    case undecryptable: return "unable to decrypt XML content";
    case user_unknown: return "user unknown to the participating function";
    case info_pending: return "SIP INFO request pending";
    case invalid_combination: return "invalid combinations of data received in MIME body";
    case group_unknown: return "the group identity indicated in the request does not exist";
    case none: break;
  }
  return {};
}

}  // namespace

Warning Warning::of(WarningCode code) {
  return {code, std::string(wording(code))};
}

Warning Warning::not_allowed(std::string_view reason) {
  return {WarningCode::function_not_allowed, fmt::format("function not allowed due to {}", reason)};
}

Warning Warning::parse(std::string_view quoted_text) {
  const auto [first, rest] = text::cut(text::trim(quoted_text), ' ');
  const auto code = text::number<unsigned>(first);
  if (!code || first.size() != 3) return {WarningCode::none, std::string(text::trim(quoted_text))};
  return {static_cast<WarningCode>(*code), std::string(rest)};
}

std::string Warning::str() const {
  return code == WarningCode::none ? text : fmt::format("{} {}", static_cast<unsigned>(code), text);
}

}  // namespace mcptt
