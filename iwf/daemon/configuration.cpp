#include "iwf/daemon/configuration.hpp"

#include "iwf/gateway/merge.hpp"
#include "iwf/settings/load.hpp"
#include "iwf/sip/sofia_stack.hpp"

namespace iwf {

Result<Configuration, std::vector<std::string>> read_configuration(
    const std::string& path, const std::vector<AdapterSettings>& running) {
  std::vector<std::string> lines;
  std::vector<settings::Problem> warnings;
  auto loaded = settings::load_settings(path, radio::keys_of_plugin, &warnings);
  if (!loaded) {
    for (const auto& problem : loaded.error()) lines.push_back(settings::describe(path, problem));
    return lines;
  }
  // Apart from the other checks, since iwfctl reads the configuration but may not read the key.
  if (const auto error = sip::check_tls_files(loaded->tls)) {
    return std::vector{settings::describe(path, {0, error->message})};
  }
  Settings hosted{.folder = loaded->folder, .adapters = loaded->adapters, .users = loaded->users};
  std::erase_if(hosted.adapters, [&](const AdapterSettings& wanted) {
    return std::ranges::any_of(running, std::bind_front(same_link, wanted));
  });
  auto host = radio::Host::load(hosted);
  if (host) {
    for (const auto& warning : warnings) lines.push_back(settings::describe(path, warning));
    return Configuration{std::move(*loaded), std::move(*host), std::move(lines)};
  }
  for (const auto& problem : host.error())
    lines.push_back(settings::describe(path, {problem.line, problem.message}));
  return lines;
}

}  // namespace iwf
