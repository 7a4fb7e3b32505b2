#pragma once

#include <functional>

#include "iwf/status/client.hpp"

namespace CLI {
class App;
}

namespace iwf::ctl {

enum ExitCode { done = 0, failed = 1, misused = 2 };

/// The options that every command takes.
struct Invocation {
  /// By the time that `action` runs, this is the socket to use.
  std::string socket = "./iwfd.sock";
  std::optional<std::string> config;
  bool json = false;
  /// Set by the chosen command, in its CLI11 callback.
  std::function<ExitCode()> action;
  /// A command that talks to no daemon clears this, and `config` is then not read.
  bool needs_daemon = true;
};

/// Says the cause on stderr, and returns the code.
ExitCode fail(ExitCode code, std::string_view cause);
/// Flushes, so that a pipe gets each line as it happens.
ExitCode print_line(const std::string& line);

void add_init(CLI::App& app, Invocation& invocation);
void add_trace(CLI::App& app, Invocation& invocation);

}  // namespace iwf::ctl
