#include "iwf/settings/load.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "iwf/settings/decode.hpp"
#include "iwf/settings/readers.hpp"
#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

/// Links are followed, so that ".." in a path means what it means to the shell.
Result<std::string> folder_of(const std::string& path) {
  std::error_code error;
  auto folder = std::filesystem::absolute(path, error).parent_path();
  if (!error) folder = std::filesystem::canonical(folder, error);
  if (error) return Error{"cannot find the file's folder: " + error.message()};
  return folder.string();
}

void read_file_into(Settings& settings, const std::string& path, const PluginKeys& keys_of,
                    Problems& problems) {
  const auto text = read_text(path);
  if (!text) return problems.add(0, text.error().message);
  const auto folder = folder_of(path);
  if (!folder) return problems.add(0, folder.error().message);
  const auto document = parse_document(*text, problems);
  if (!document) return;
  if (document->items.empty()) {
    return problems.add(0, "the file is empty: it needs at least [gateway] with a domain");
  }
  settings.folder = *folder;
  const Outline outline(*document, problems);
  read_gateway(outline, settings);
  read_directory(outline, settings, keys_of);
}

}  // namespace

Result<Settings, std::vector<Problem>> load_settings(const std::string& path,
                                                     const PluginKeys& keys_of,
                                                     std::vector<Problem>* warnings) {
  Settings settings;
  Problems problems;
  read_file_into(settings, path, keys_of, problems);
  if (!problems.empty()) return problems.sorted();
  if (warnings) *warnings = problems.warnings();
  return settings;
}

std::string describe(const std::string& path, const Problem& problem) {
  const auto place = problem.line == 0 ? path : fmt::format("{}:{}", path, problem.line);
  return mcptt::text::printable(place + ": " + problem.message);
}

}  // namespace iwf::settings
