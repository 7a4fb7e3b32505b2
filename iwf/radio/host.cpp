#include "iwf/radio/host.hpp"

#include "iwf/radio/adapter.hpp"
#include "iwf/radio/plugin_file.hpp"

namespace iwf::radio {

std::optional<std::set<std::string>> keys_of_plugin(const std::string& name) {
  const auto plugin = open_plugin(name);
  if (!plugin) return std::nullopt;
  std::set<std::string> keys;
  for (const auto* key = plugin->keys; key != nullptr && *key != nullptr; ++key) keys.emplace(*key);
  return keys;
}

Result<std::unique_ptr<Host>, std::vector<AdapterProblem>> Host::load(const Settings& settings) {
  std::unique_ptr<Host> host(new Host);
  host->follow_settings(settings);
  std::vector<AdapterProblem> problems;
  for (const auto& entry : settings.adapters) {
    const AdapterId id{host->adapters_.size()};
    host->adapters_.push_back(std::make_shared<Adapter>(id, entry, settings.folder));
    const auto found = host->adapters_.back()->load();
    problems.insert(problems.end(), found.begin(), found.end());
  }
  if (problems.empty()) return host;
  std::stable_sort(problems.begin(), problems.end(),
                   [](const auto& left, const auto& right) { return left.line < right.line; });
  return problems;
}

Host::~Host() {
  stop();
}

std::optional<AdapterProblem> Host::start(std::function<void(Input)> on_input,
                                          std::function<void(Event)> on_event) {
  const auto handlers =
      std::make_shared<const Handlers>(Handlers{std::move(on_input), std::move(on_event)});
  for (const auto& adapter : adapters_) {
    if (auto problem = adapter->start(handlers)) {
      stop();
      return problem;
    }
  }
  return std::nullopt;
}

void Host::stop(Duration patience) {
  const Time deadline = std::chrono::steady_clock::now() + patience;
  for (const auto& adapter : adapters_) adapter->begin_stop();
  for (const auto& adapter : adapters_) adapter->finish_stop(deadline);
}

void Host::follow_settings(const Settings& settings) {
  std::map<McpttId, RadioId> ids;
  for (const auto& user : settings.users) ids.emplace(user.id, user.radio_id);
  const std::lock_guard lock(mutex_);
  radio_ids_.swap(ids);
}

void Host::tell(Channel channel, Indication indication) {
  const auto add_number = [&](auto* about) {
    if (about == nullptr) return;
    const std::lock_guard lock(mutex_);
    const auto found = radio_ids_.find(about->user);
    if (found != radio_ids_.end()) about->radio = found->second;
    // The number may be a lent one, which the settings do not have.
    if (channel.is_private()) about->radio = channel.target;
  };
  add_number(std::get_if<Talker>(&indication));
  add_number(std::get_if<AlertChange>(&indication));
  if (tap_ != nullptr) tap_->on_indication(channel, indication);
  adapters_.at(number(channel.adapter))->tell(channel, std::move(indication));
}

bool Host::carries_private_calls(AdapterId adapter) const {
  return capabilities(adapter).private_calls;
}

Capabilities Host::capabilities(AdapterId adapter) const {
  return adapters_.at(number(adapter))->capabilities();
}

}  // namespace iwf::radio
