#pragma once

#include "tools/iwfctl/command.hpp"

/// Where a configuration says that the daemon is.
namespace iwf::ctl {

/// Sets `socket` from `config`, or tells why not. A `lenient` command tells of the file's mistakes
/// and goes on, if a daemon is at the socket that the file seems to name.
ExitCode take_socket_from_config(Invocation& invocation, bool lenient);

}  // namespace iwf::ctl
