#include "iwf/status/socket_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <random>

#include "mcptt/text.hpp"

namespace iwf::status {
namespace {

constexpr std::size_t longest_path = sizeof(sockaddr_un::sun_path) - 1;
constexpr mode_t socket_mode = 0660;

std::error_code last_error() {
  return {errno, std::generic_category()};
}

Error socket_fault(const std::string& path, std::string_view cause) {
  return {fmt::format("status socket {}: {}", mcptt::text::printable(path), cause)};
}

/// With its slash.
std::string folder_of(const std::string& path) {
  const auto slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

std::optional<std::pair<dev_t, ino_t>> identity_of(const std::string& path) {
  struct stat facts {};
  if (lstat(path.c_str(), &facts) != 0) return std::nullopt;
  return std::pair{facts.st_dev, facts.st_ino};
}

/// Calls bind() or connect().
std::error_code with_address(int (*call)(int, const sockaddr*, socklen_t), const Descriptor& socket,
                             const std::string& path) {
  if (path.empty()) return std::make_error_code(std::errc::no_such_file_or_directory);
  if (path.size() > longest_path) return std::make_error_code(std::errc::filename_too_long);
  sockaddr_un address{.sun_family = AF_UNIX};
  path.copy(address.sun_path, longest_path);
  if (call(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    return last_error();
  }
  return {};
}

/// A hidden name beside the path, cut short where the folder leaves little room.
std::string hidden_name(const std::string& path) {
  auto name = fmt::format("{}.{:08x}", folder_of(path), std::random_device{}());
  name.resize(std::min(name.size(), longest_path));
  return name;
}

}  // namespace

Result<Descriptor, std::error_code> connect_to(const std::string& path, Duration limit) {
  Descriptor connection(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  limit = std::max<Duration>(limit, 1ms);  // Zero would mean no limit.
  const timeval patience{limit / 1s, limit % 1s / 1us};
  if (!connection ||
      setsockopt(connection.get(), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) != 0) {
    return last_error();
  }
  if (const auto error = with_address(connect, connection, path)) return error;
  return connection;
}

std::optional<Error> check_free(const std::string& path) {
  if (path.empty()) return Error{"the status socket's path is empty"};
  if (path.size() > longest_path) {
    return socket_fault(path, fmt::format("the path has {} bytes, and a Unix socket allows {}",
                                          path.size(), longest_path));
  }
  if (struct stat facts{}; lstat(path.c_str(), &facts) == 0) {
    if (!S_ISSOCK(facts.st_mode)) return socket_fault(path, "a file that is no socket is there");
    // A daemon whose backlog is full makes us wait, and is alive all the same.
    const auto probe = connect_to(path, 100ms);
    if (probe || probe.error() == std::errc::resource_unavailable_try_again) {
      return socket_fault(path, "in use: another daemon is running on it");
    }
    if (probe.error() != std::errc::connection_refused) {
      return socket_fault(path, "cannot tell whether it is in use: " + probe.error().message());
    }
  }
  if (faccessat(AT_FDCWD, folder_of(path).c_str(), W_OK | X_OK, AT_EACCESS) != 0) {
    return socket_fault(path, "cannot write in its folder: " + last_error().message());
  }
  return std::nullopt;
}

Result<std::unique_ptr<SocketFile>> SocketFile::create(const std::string& path) {
  if (auto fault = check_free(path)) return *fault;
  unlink(path.c_str());

  // bind() takes the mode from the descriptor, less the umask, so it is never wider than 0660.
  Descriptor listener(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!listener || fchmod(listener.get(), socket_mode) != 0) {
    return socket_fault(path, last_error().message());
  }
  const auto hidden = hidden_name(path);
  if (const auto error = with_address(bind, listener, hidden)) {
    return socket_fault(path, error.message());
  }
  // Unlike rename(), link() does not take the name from a daemon that started a moment earlier.
  const bool named = chmod(hidden.c_str(), socket_mode) == 0 &&
                     listen(listener.get(), SOMAXCONN) == 0 &&
                     link(hidden.c_str(), path.c_str()) == 0;
  const auto error = last_error();
  unlink(hidden.c_str());
  if (!named) return socket_fault(path, error.message());
  return std::make_unique<SocketFile>(std::move(listener), path);
}

SocketFile::SocketFile(Descriptor listener, std::string path)
    : listener_(std::move(listener)), path_(std::move(path)), identity_(identity_of(path_)) {}

SocketFile::~SocketFile() {
  // Someone may have removed ours and started another daemon.
  if (identity_ == identity_of(path_)) unlink(path_.c_str());
}

}  // namespace iwf::status
