#pragma once

#include <memory>
#include <string>

#include "iwf/loop/loop.hpp"
#include "iwf/status/protocol.hpp"
#include "iwf/status/socket_file.hpp"

namespace iwf::status {

/// The status socket. It belongs to the loop's thread, and never waits for a client. The loop and
/// the sources must outlive it. Destroying it removes the socket.
class Server : public Events {
 public:
  static constexpr std::size_t most_clients = 64;
  /// A watcher that is this many bytes behind misses events, and is told how many.
  static constexpr std::size_t longest_backlog = std::size_t{1} << 20;

  /// Call check_free() before binding anything else, to tell a second daemon from a port in use.
  static Result<std::unique_ptr<Server>> start(Loop& loop, const std::string& path,
                                               const Sources& sources);
};

}  // namespace iwf::status
