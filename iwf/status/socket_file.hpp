#pragma once

#include <sys/types.h>

#include <memory>
#include <optional>
#include <string>
#include <system_error>

#include "iwf/base/types.hpp"
#include "iwf/loop/descriptor.hpp"

namespace iwf::status {

/// Fails if a daemon answers at the path, if something else than a socket is there, or if no socket
/// could be made there. It changes nothing.
std::optional<Error> check_free(const std::string& path);

/// A blocking connection. Connecting and each send take no longer than the limit.
Result<Descriptor, std::error_code> connect_to(const std::string& path, Duration limit);

/// A listening Unix socket, and its name in the file system for as long as it lives.
class SocketFile : Pinned {
 public:
  /// The name appears with mode 0660 and already listening. It replaces a dead daemon's socket.
  static Result<std::unique_ptr<SocketFile>> create(const std::string& path);

  SocketFile(Descriptor listener, std::string path);
  ~SocketFile();

  /// Does not block.
  int listener() const { return listener_.get(); }

 private:
  Descriptor listener_;
  std::string path_;
  std::optional<std::pair<dev_t, ino_t>> identity_;
};

}  // namespace iwf::status
