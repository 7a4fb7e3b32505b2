#pragma once

#include "iwf/daemon/configuration.hpp"

namespace iwf {

/// Binds everything and serves until SIGTERM or SIGINT. Returns what kept it from starting.
/// `least_logged` overrides the configuration's.
std::optional<radio::AdapterProblem> serve(const std::string& path, Configuration configuration,
                                           std::optional<Severity> least_logged);

}  // namespace iwf
