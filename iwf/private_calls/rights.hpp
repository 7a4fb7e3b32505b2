#pragma once

#include "iwf/controlling/authorisation.hpp"

namespace iwf::private_calls {

using controlling::Objection;

/// What a profile may do toward one recipient (TS 24.379 6.3.3.1.13.1 to .4), under the names of
/// the rights for groups, so that one decision serves both.
Profile toward(const Profile& profile, const McpttId& recipient);

/// Why an ordinary call may not be made, and why it may not be taken (11.1.1.3).
Objection object_to_calling(const PrivateProfile& caller, const McpttId& callee, AnswerMode mode);
Objection object_to_being_called(const PrivateProfile& callee, const McpttId& caller);

}  // namespace iwf::private_calls
