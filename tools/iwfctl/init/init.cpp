#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "iwf/settings/load.hpp"
#include "iwf/settings/values.hpp"
#include "mcptt/text.hpp"
#include "tools/iwfctl/command.hpp"
#include "tools/iwfctl/init/first_file.hpp"

namespace iwf::ctl {
namespace {

struct InitWords {
  std::optional<std::string> path;
  FirstFile file;
  bool force = false;
};

/// The path of the copy. No earlier copy is replaced.
Result<std::string> keep_copy_of(const std::string& path) {
  for (unsigned count = 1;; ++count) {
    auto copy = count == 1 ? path + ".bak" : fmt::format("{}.bak{}", path, count);
    std::error_code error;
    if (std::filesystem::exists(std::filesystem::symlink_status(copy, error))) continue;
    if (std::filesystem::copy_file(path, copy, error)) return copy;
    return Error{fmt::format("cannot keep {} as {}: {}", path, copy, error.message())};
  }
}

/// An old file is written in place, so that it keeps its owner and mode.
std::optional<Error> write_first_file(const std::string& path, const std::string& text,
                                      bool replace) {
  std::FILE* const file = std::fopen(path.c_str(), replace ? "we" : "wxe");
  const bool written = file != nullptr && std::fputs(text.c_str(), file) >= 0;
  if (file != nullptr && std::fclose(file) == 0 && written) return std::nullopt;
  Error error{fmt::format("cannot write {}: {}", path, std::generic_category().message(errno))};
  if (file != nullptr && !replace) static_cast<void>(std::remove(path.c_str()));
  return error;
}

ExitCode print_init_json(const nlohmann::json& object) {
  return print_line(object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

ExitCode report_first_file(const std::string& path, const std::optional<std::string>& copy,
                           bool json) {
  const auto old = copy ? ", and kept the old file as " + *copy : "";
  // The folder may be too deep for the status socket.
  if (const auto loaded = settings::load_settings(path); !loaded) {
    return fail(failed, fmt::format("wrote {}{}, but it needs a change: {}", path, old,
                                    settings::describe(path, loaded.error().front())));
  }
  if (json)
    return print_init_json(
        {{"file", path}, {"backup", copy ? nlohmann::json(*copy) : nlohmann::json()}});
  return print_line(mcptt::text::printable(fmt::format(
      "Wrote {}{}. After an edit, check it with iwfd --check --config FILE.", path, old)));
}

ExitCode run_init(InitWords words, const Invocation& invocation) {
  if (words.path && invocation.config) return fail(misused, "give FILE or --config, not both");
  const auto path = words.path.value_or(invocation.config.value_or("iwfd.toml"));
  const auto domain =
      settings::as_domain({.kind = settings::Value::Kind::text, .text = words.file.domain});
  if (!domain) return fail(misused, "--domain: " + domain.error().message);
  words.file.domain = *domain;
  const auto text = words.file.text();
  if (path == "-") {
    return invocation.json ? print_init_json({{"text", text}})
                           : print_line(text.substr(0, text.size() - 1));
  }

  std::optional<std::string> copy;
  if (std::error_code error;
      std::filesystem::exists(std::filesystem::symlink_status(path, error))) {
    if (!std::filesystem::is_regular_file(path, error)) {
      return fail(failed, path + " is not an ordinary file; give the name of the file to write");
    }
    if (!words.force) return fail(failed, path + " exists; --force replaces it and keeps a copy");
    const auto kept = keep_copy_of(path);
    if (!kept) return fail(failed, kept.error().message);
    copy = *kept;
  }
  if (const auto error = write_first_file(path, text, copy.has_value())) {
    return fail(failed, error->message + (copy ? "; the old file is kept as " + *copy : ""));
  }
  return report_first_file(path, copy, invocation.json);
}

}  // namespace

void add_init(CLI::App& app, Invocation& invocation) {
  const auto words = std::make_shared<InitWords>();
  auto* const init = app.add_subcommand("init", "Write a commented configuration that works");
  init->add_option("FILE", words->path, "Where to write it; default iwfd.toml, and - prints it");
  init->add_option("--domain", words->file.domain, "The domain of the radios' MCPTT IDs")
      ->type_name("DOMAIN")
      ->capture_default_str();
  init->add_option("--adapter", words->file.plugin, "The kind of radio link")
      ->check(CLI::IsMember({"sim", "analog", "dmr"}))
      ->capture_default_str();
  init->add_flag("--service", words->file.service,
                 "Keep the journal and the socket where the systemd service does");
  init->add_flag("--force", words->force, "Replace a file that exists, and keep it as FILE.bak");
  init->callback([words, &invocation] {
    invocation.needs_daemon = false;
    invocation.action = [words, &invocation] { return run_init(*words, invocation); };
  });
}

}  // namespace iwf::ctl
