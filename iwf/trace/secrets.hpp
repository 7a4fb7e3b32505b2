#pragma once

#include <string>

namespace iwf::trace {

/// A SIP message with its credentials and keys overwritten by "x". Its length stays the same.
std::string without_secrets(std::string message);

}  // namespace iwf::trace
