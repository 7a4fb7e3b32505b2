#pragma once

#include <chrono>

#include "mcptt/location.hpp"

namespace mcptt {

/// The report, with the time at which its position was true (locTimestamp, TS 24.379 F.3).
Location dated(Location report, std::chrono::sys_seconds time);

}  // namespace mcptt
