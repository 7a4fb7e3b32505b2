#include "iwf/radio/plugin_file.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <filesystem>
#include <set>
#include <vector>

#include "iwf/radio/translation.hpp"

namespace iwf::radio {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> plugin_folders() {
  std::error_code ignored;
  const auto bin = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  std::vector<std::string> folders;
  // Without /proc there is nowhere to look: a relative path would start at the working folder.
  if (bin.empty()) return folders;
  for (const char* lib : {"../lib", IWF_BIN_TO_LIB}) {
    const auto folder = (bin / lib / "iwf/plugins").lexically_normal().string();
    if (folders.empty() || folders.front() != folder) folders.push_back(folder);
  }
  return folders;
}

Result<std::string> find_plugin(const std::string& name) {
  std::error_code error;
  if (name.find('/') != name.npos) {
    if (fs::is_regular_file(name, error)) return name;
    return Error{fmt::format("cannot open the plugin {}: {}", name,
                             error ? error.message() : "it is not a file")};
  }
  const auto folders = plugin_folders();
  if (folders.empty()) {
    return Error{
        fmt::format("cannot look for the plugin \"{}\" without /proc; give its path", name)};
  }
  std::set<std::string> present;
  for (const auto& folder : folders) {
    for (fs::directory_iterator file(folder, error), end; file != end; file.increment(error)) {
      if (file->path().extension() != ".so") continue;
      if (file->path().stem() == name) return file->path().string();
      present.insert(file->path().stem());
    }
  }
  return Error{fmt::format("there is no plugin \"{}\" in {}; the plugins there: {}", name,
                           fmt::join(folders, " or "),
                           present.empty() ? "none" : fmt::to_string(fmt::join(present, ", ")))};
}

}  // namespace

Result<lmr_plugin> open_plugin(const std::string& name_or_path) {
  const auto path = find_plugin(name_or_path);
  if (!path) return path.error();
  void* const library = dlopen(path->c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): glibc keeps this message for each thread
    return Error{fmt::format("cannot load the plugin: {}", dlerror())};
  }
  const auto* descriptor = static_cast<const lmr_plugin*>(dlsym(library, "lmr_plugin_descriptor"));
  if (descriptor == nullptr) {
    dlclose(library);
    return Error{fmt::format("{} is not a plugin: it exports no lmr_plugin_descriptor", *path)};
  }
  if (descriptor->version != LMR_ADAPTER_VERSION) {
    return Error{fmt::format(
        "the plugin {} was built for version {} of the adapter interface, and this gateway has "
        "version {}",
        *path, descriptor->version, LMR_ADAPTER_VERSION)};
  }
  const auto plugin = read_sized(*descriptor);
  if (!plugin.create || !plugin.capabilities || !plugin.start || !plugin.indicate ||
      !plugin.destroy) {
    return Error{fmt::format(
        "the descriptor of the plugin {} is incomplete: it needs its size, create, capabilities, "
        "start, indicate and destroy",
        *path)};
  }
  return plugin;
}

}  // namespace iwf::radio
