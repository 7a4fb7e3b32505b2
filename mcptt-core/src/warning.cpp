#include "mcptt/warning.hpp"

#include <fmt/core.h>

#include "mcptt/text.hpp"

namespace mcptt {
namespace {

std::string_view wording(WarningCode code) {
  using enum WarningCode;
  switch (code) {
    case function_not_allowed: return "function not allowed due to local policy";
    case not_authorised_to_chat: return "user not authorised to join chat group";
    case proceeded_without_required:
      return "group call proceeded without all required group members";
    case abandoned_without_required:
      return "group call abandoned due to required group members not part of the group session";
    case not_a_member: return "user is not part of the MCPTT group";
    case group_is_prearranged:
      return "the group identity indicated in the request is a prearranged group";
    case group_is_chat: return "the group identity indicated in the request is a chat group";
    case may_not_start: return "user is not authorised to initiate the group call";
    case not_affiliated: return "user is not affiliated to this group";
    case may_not_join: return "user is not authorised to join the group call";
    case too_many_participants: return "too many participants";
    case session_exists: return "MCPTT session already exists";
    case focus_assigned: return "isfocus already assigned";
    case call_unknown: return "the indicated group call does not exist";
    case undecryptable: return "unable to decrypt XML content";
    case user_unknown: return "user unknown to the participating function";
    case info_pending: return "SIP INFO request pending";
    case invalid_combination: return "invalid combinations of data received in MIME body";
    case group_unknown: return "the group identity indicated in the request does not exist";
    case may_not_call_privately: return "user not authorised to make private calls";
    case declined: return "user declined the call invitation";
    case too_many_private_calls: return "maximum number of private calls reached";
    case may_not_call_automatically:
      return "user not authorised to make private call with automatic commencement";
    case may_not_call_manually:
      return "user not authorised to make private call with manual commencement";
    case may_not_be_called: return "user not authorised to be called in private call";
    case may_not_force_answer: return "not authorised to force auto answer";
    case may_not_call_this_user: return "user not authorised to call this particular user";
    case callee_unknown: return "unable to determine called party";
    case may_not_be_called_by_this_user:
      return "user not authorised to be called by this originating user";
    case floor_control_required: return "called user requires to use floor control";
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
