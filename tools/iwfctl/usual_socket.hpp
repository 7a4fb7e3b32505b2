#pragma once

#include <unistd.h>

#include <cstdlib>
#include <string>

namespace iwf::ctl {

/// $IWF_SOCKET, else ./iwfd.sock if it exists, else the Debian package's.
inline std::string usual_socket() {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): iwfctl has one thread.
  const char* const named = std::getenv("IWF_SOCKET");
  if (named != nullptr && *named != '\0') return named;
  return access("./iwfd.sock", F_OK) == 0 ? "./iwfd.sock" : "/run/iwfd/iwfd.sock";
}

}  // namespace iwf::ctl
