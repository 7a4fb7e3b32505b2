#pragma once

#include <memory>
#include <string>

#include "iwf/base/controls.hpp"
#include "iwf/base/history.hpp"
#include "iwf/base/overview.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/status/socket_file.hpp"

namespace iwf::status {

/// The status socket. It belongs to the loop's thread, and never waits for a client. The loop, the
/// overview and the history must outlive it. Destroying it removes the socket.
class Server : public Events {
 public:
  static constexpr std::size_t most_clients = 64;
  /// A watcher that is this many bytes behind misses events, and is told how many.
  static constexpr std::size_t longest_backlog = std::size_t{1} << 20;

  /// Call check_free() before binding anything else, to tell a second daemon from a port in use.
  static Result<std::unique_ptr<Server>> start(Loop& loop, const std::string& path,
                                               const Overview& overview,
                                               const History* history = nullptr,
                                               Controls* controls = nullptr);
};

}  // namespace iwf::status
