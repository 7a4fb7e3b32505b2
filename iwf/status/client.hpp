#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "iwf/base/types.hpp"
#include "iwf/loop/descriptor.hpp"

namespace iwf::status {

/// A blocking client of the status socket. Lines are JSON text without the line end, and errors
/// are printable and name the socket.
class Client {
 public:
  /// `limit` holds for connecting, and for each ask().
  static Result<Client> connect(const std::string& path, Duration limit = 5s);

  /// The reply to a command. A refusal, a silent daemon and a lost connection are errors.
  Result<std::string> ask(std::string_view command);
  /// The same for a whole request, with its line end.
  Result<std::string> send_line(const std::string& request);
  /// As send_line(), but a refusal is a reply like any other.
  Result<std::string> exchange(const std::string& request);

  /// After ask("watch"), the next event; nothing if none came in time. With a limit of zero it
  /// takes only what has arrived. The daemon's end is an error.
  Result<std::optional<std::string>> next_line(Duration limit);

 private:
  Client(Descriptor socket, std::string path, Duration limit)
      : socket_(std::move(socket)), path_(std::move(path)), limit_(limit) {}

  Error fault(std::string_view cause) const;

  Descriptor socket_;
  std::string path_;
  Duration limit_;
  std::string input_;
};

}  // namespace iwf::status
