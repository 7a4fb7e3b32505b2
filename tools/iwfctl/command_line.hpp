#pragma once

#include "tools/iwfctl/command.hpp"

namespace iwf::ctl {

/// The commands that only look.
void add_views(CLI::App& app, Invocation& invocation);
/// The commands that change something.
void add_orders(CLI::App& app, Invocation& invocation);

}  // namespace iwf::ctl
