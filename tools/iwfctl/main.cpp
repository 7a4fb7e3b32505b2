// iwfctl: reads its command line, finds the daemon and runs one command.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "tools/iwfctl/command_line.hpp"
#include "tools/iwfctl/output.hpp"
#include "tools/iwfctl/request.hpp"
#include "tools/iwfctl/socket_path.hpp"
#include "tools/iwfctl/usual_socket.hpp"

namespace iwf::ctl {
namespace {

ExitCode parse_and_run(int count, char** words) {
  Invocation invocation{.socket = usual_socket()};
  CLI::App app("Watches and steers a running iwfd.", "iwfctl");
  app.set_version_flag("--version", "iwfctl " IWF_VERSION);
  auto* socket = app.add_option("--socket", invocation.socket,
                                "The daemon's status socket; default $IWF_SOCKET, else ./iwfd.sock "
                                "if it exists, else /run/iwfd/iwfd.sock")
                     ->type_name("PATH");
  app.add_option("--config", invocation.config, "Take the socket's path from this configuration")
      ->type_name("FILE")
      ->excludes(socket);
  app.add_flag("--json", invocation.json, "Print JSON, one object on each line");
  app.fallthrough()->require_subcommand(0, 1);
  add_views(app, invocation);
  add_orders(app, invocation);
  add_trace(app, invocation);
  add_init(app, invocation);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return done;
  } catch (const CLI::ParseError& fault) {
    fail_in_json(std::find(words, words + count, std::string_view("--json")) != words + count);
    return fail(misused, fmt::format("{}; see iwfctl --help", fault.what()));
  }
  fail_in_json(invocation.json);
  if (!invocation.action) return fail(misused, "name a command; see iwfctl --help");
  if (invocation.config && invocation.needs_daemon) {
    const bool lenient = app.got_subcommand("status") || app.got_subcommand("alerts") ||
                         app.got_subcommand("reload");
    if (const auto code = take_socket_from_config(invocation, lenient); code != done) return code;
  }
  return perform(invocation);
}

}  // namespace
}  // namespace iwf::ctl

int main(int count, char** words) {
  return iwf::ctl::parse_and_run(count, words);
}
