#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mcptt {

/// The MCPTT warning codes that the gateway sends or acts on (TS 24.379 table 4.4.2-2).
enum class WarningCode : unsigned {
  none = 0,
  function_not_allowed = 100,
  not_authorised_to_chat = 106,
  may_not_call_privately = 107,
  declined = 110,
  proceeded_without_required = 111,
  abandoned_without_required = 112,
  not_a_member = 116,
  group_is_prearranged = 117,
  group_is_chat = 118,
  may_not_start = 119,
  not_affiliated = 120,
  may_not_join = 121,
  too_many_participants = 122,
  session_exists = 123,
  too_many_private_calls = 124,
  may_not_call_automatically = 125,
  may_not_call_manually = 126,
  may_not_be_called = 127,
  focus_assigned = 128,
  call_unknown = 137,
  undecryptable = 140,
  user_unknown = 141,
  may_not_force_answer = 143,
  may_not_call_this_user = 144,
  callee_unknown = 145,
  info_pending = 149,
  invalid_combination = 150,
  may_not_be_called_by_this_user = 159,
  group_unknown = 163,
  floor_control_required = 181,
};

/// What stands between the quotes of a Warning header (TS 24.379 4.4.1).
struct Warning {
  WarningCode code = WarningCode::none;
  std::string text;

  /// With the standard's wording, which is a wire constant.
  static Warning of(WarningCode code);
  /// Warning 100.
  static Warning not_allowed(std::string_view reason);
  /// Wording differs between releases, so only the code should be compared.
  static Warning parse(std::string_view quoted_text);

  std::string str() const;
};

}  // namespace mcptt
