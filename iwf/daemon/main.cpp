// iwfd: reads its command line and configuration, then runs the daemon.
#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "iwf/daemon/daemon.hpp"
#include "iwf/settings/load.hpp"
#include "iwf/sip/sofia_stack.hpp"
#include "mcptt/text.hpp"

namespace {

using namespace iwf;

template <typename Problems>
int report(const std::string& path, const Problems& problems) {
  for (const auto& problem : problems) {
    fmt::print(stderr, "{}\n",
               mcptt::text::printable(settings::describe(path, {problem.line, problem.message})));
  }
  return EXIT_FAILURE;
}

int run(const std::string& path, bool check_only, Severity least) {
  const auto loaded = settings::load_settings(path, radio::keys_of_plugin);
  if (!loaded) return report(path, loaded.error());
  // Apart from the other checks, since iwfctl reads the configuration but may not read the key.
  if (const auto error = sip::check_tls_files(loaded->tls)) {
    return report(path, std::array{settings::Problem{0, error->message}});
  }
  const auto host = radio::Host::load(*loaded);
  if (!host) return report(path, host.error());
  if (check_only) {
    fmt::print("{}: no mistakes\n", mcptt::text::printable(path));
    return EXIT_SUCCESS;
  }
  const auto problem = serve(*loaded, **host, least);
  return problem ? report(path, std::array{*problem}) : EXIT_SUCCESS;
}

}  // namespace

int main(int count, char** arguments) try {
  std::string path;
  std::string level = "info";
  bool check_only = false;
  CLI::App app("Joins land mobile radio to MCPTT.", "iwfd");
  app.add_option("-c,--config", path, "The configuration file")->required()->type_name("FILE");
  app.add_flag("--check", check_only, "List the configuration's mistakes, and bind nothing");
  app.add_option("--log-level", level, "The least that is logged; debug adds each SIP message")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}))
      ->capture_default_str();
  app.set_version_flag("--version", "iwfd " IWF_VERSION);
  try {
    app.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  return run(path, check_only, status::parse_severity(level).value_or(Severity::info));
} catch (const std::exception& error) {
  fmt::print(stderr, "iwfd: {}\n", error.what());
  return EXIT_FAILURE;
}
