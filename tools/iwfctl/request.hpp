#pragma once

#include <nlohmann/json_fwd.hpp>
#include <stdexcept>

#include "tools/iwfctl/command.hpp"

/// Asking the daemon, for commands that can do nothing without its answer.
namespace iwf::ctl {

using Object = nlohmann::ordered_json;

/// Ends the command with this cause and the exit code 1.
struct Trouble : std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <typename Value>
Value or_trouble(Result<Value> result) {
  if (!result) throw Trouble(result.error().message);
  return std::move(*result);
}

/// In ASCII and without a line end, as the daemon writes it.
std::string json_text(const Object& object);

/// A refusal is Trouble too.
Object reply_to(status::Client& client, const Object& request);
Object reply_to(const Invocation& invocation, const Object& request);

/// With --json the reply, and else the text.
ExitCode show(const Invocation& invocation, const Object& reply, const std::string& text);

/// Runs the invocation's action, and turns Trouble into its exit code.
ExitCode perform(const Invocation& invocation);

}  // namespace iwf::ctl
