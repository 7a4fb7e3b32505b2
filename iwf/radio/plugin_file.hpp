#pragma once

#include <lmr/adapter.h>

#include <string>

#include "iwf/base/types.hpp"

namespace iwf::radio {

/// Finds a plugin by its name or path, loads it and checks its descriptor. Its code stays loaded
/// for good, because a thread that it failed to end may still be running there.
Result<lmr_plugin> open_plugin(const std::string& name_or_path);

}  // namespace iwf::radio
