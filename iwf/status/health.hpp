#pragma once

#include "iwf/status/protocol.hpp"

namespace iwf::status {

/// What keeps the gateway from doing its job, a line each. A call for help that is being served is
/// no fault.
std::vector<std::string> faults(const Sources& sources);

}  // namespace iwf::status
