// iwfd: reads its command line and configuration, then runs the daemon.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "iwf/daemon/daemon.hpp"
#include "iwf/settings/load.hpp"
#include "iwf/status/event_text.hpp"
#include "mcptt/text.hpp"

namespace {

using namespace iwf;

int run(const std::string& path, bool check_only, std::optional<Severity> least) {
  auto configuration = read_configuration(path);
  if (!configuration) {
    for (const auto& line : configuration.error()) fmt::print(stderr, "{}\n", line);
    return EXIT_FAILURE;
  }
  if (check_only) {
    for (const auto& line : configuration->warnings) fmt::print(stderr, "warning: {}\n", line);
    fmt::print("{}: no mistakes\n", mcptt::text::printable(path));
    return EXIT_SUCCESS;
  }
  const auto problem = serve(path, std::move(*configuration), least);
  if (problem)
    fmt::print(stderr, "{}\n", settings::describe(path, {problem->line, problem->message}));
  return problem ? EXIT_FAILURE : EXIT_SUCCESS;
}

}  // namespace

int main(int count, char** arguments) try {
  // Until the daemon serves there is nothing to reload, and the signal must not end it.
  static_cast<void>(std::signal(SIGHUP, SIG_IGN));
  std::string path;
  std::string level;
  bool check_only = false;
  CLI::App app("Joins land mobile radio to MCPTT.", "iwfd");
  app.add_option("-c,--config", path, "The configuration file")->required()->type_name("FILE");
  app.add_flag("--check", check_only, "List the configuration's mistakes, and bind nothing");
  app.add_option("--log-level", level, "The least that is logged; debug adds each SIP message")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}));
  app.set_version_flag("--version", "iwfd " IWF_VERSION);
  try {
    app.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  return run(path, check_only, status::parse_severity(level));
} catch (const std::exception& error) {
  fmt::print(stderr, "iwfd: {}\n", error.what());
  return EXIT_FAILURE;
}
