#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/radio/host.hpp"
#include "iwf/status/log.hpp"

namespace iwf {

/// Binds everything and serves until SIGTERM or SIGINT. Returns what kept it from starting.
std::optional<radio::AdapterProblem> serve(const Settings& settings, radio::Host& host,
                                           Severity least_logged);

}  // namespace iwf
