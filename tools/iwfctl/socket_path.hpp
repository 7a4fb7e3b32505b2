#pragma once

#include "tools/iwfctl/command.hpp"

/// Where the daemon is.
namespace iwf::ctl {

/// $IWF_SOCKET, else ./iwfd.sock if it exists, else the Debian package's.
std::string usual_socket();

/// Sets `socket` from `config`, or tells why not. A `lenient` command tells of the file's mistakes
/// and goes on, if a daemon is at the socket that the file seems to name.
ExitCode take_socket_from_config(Invocation& invocation, bool lenient);

}  // namespace iwf::ctl
