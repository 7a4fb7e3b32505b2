#include "iwf/signalling/message.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace iwf::signalling {

std::string_view name(Method method) {
  switch (method) {
    case Method::invite: return "INVITE";
    case Method::bye: return "BYE";
    case Method::prack: return "PRACK";
    case Method::update: return "UPDATE";
    case Method::info: return "INFO";
    case Method::message: return "MESSAGE";
    case Method::publish: return "PUBLISH";
    case Method::subscribe: return "SUBSCRIBE";
    case Method::notify: return "NOTIFY";
    case Method::options: break;
  }
  return "OPTIONS";
}

bool Headers::warns(mcptt::WarningCode code) const {
  return std::any_of(warnings.begin(), warnings.end(),
                     [&](const mcptt::Warning& warning) { return warning.code == code; });
}

std::string Response::describe() const {
  if (local) return phrase;
  std::string text = phrase.empty() ? std::to_string(status) : fmt::format("{} {}", status, phrase);
  for (const auto& warning : headers.warnings) text += fmt::format(" ({})", warning.str());
  return text;
}

Response refusal(int status, mcptt::Warning warning) {
  return {.status = status, .headers = {.warnings = {std::move(warning)}}};
}

Response refusal(int status, mcptt::WarningCode code) {
  return refusal(status, mcptt::Warning::of(code));
}

Response refusal(int status, std::string cause) {
  return refusal(status, mcptt::Warning{.text = std::move(cause)});
}

Response local_failure(int status, std::string cause) {
  return {.status = status, .phrase = std::move(cause), .local = true};
}

Headers service_headers(const Uri& own_psi) {
  return {.asserted_identity = own_psi, .accepts_mcptt = true, .accepts_icsi = true};
}

}  // namespace iwf::signalling
