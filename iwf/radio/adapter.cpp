#include "iwf/radio/adapter.hpp"

#include <fmt/core.h>

#include <utility>

#include "iwf/base/suggest.hpp"
#include "iwf/radio/plugin_file.hpp"
#include "iwf/radio/translation.hpp"
#include "mcptt/text.hpp"

namespace iwf::radio {
namespace {

constexpr std::size_t longest_text = 1024;
constexpr std::size_t most_early_events = 100;

std::string_view plugin_text(const char* text) {
  return text == nullptr ? "" : std::string_view(text, strnlen(text, longest_text));
}

Severity severity_of(std::uint32_t level) {
  switch (level) {
    case LMR_LOG_DEBUG: return Severity::debug;
    case LMR_LOG_INFO: return Severity::info;
    case LMR_LOG_WARNING: return Severity::warning;
    default: return Severity::error;
  }
}

}  // namespace

/// Stops an exception from either side at the interface.
template <typename Work>
void Adapter::guarded(const Work& work) noexcept {
  try {
    try {
      work();
    } catch (const std::exception& error) {
      add_problem(0, fmt::format("unexpected exception: {}", error.what()));
    } catch (...) {
      add_problem(0, "unexpected exception");
    }
  } catch (...) {
    // The report failed as well, and there is nobody else to tell.
  }
}

template <typename Work>
void Adapter::called_by_plugin(const lmr_host* host, const Work& work) noexcept {
  auto& self = *static_cast<Adapter*>(host->reserved);
  self.guarded([&] { work(self); });
}

Adapter::Adapter(AdapterId id, AdapterSettings settings, std::string folder)
    : id_(id), settings_(std::move(settings)), folder_(std::move(folder)) {
  host_ = {.size = sizeof host_,
           .reserved = this,
           .name = settings_.name.c_str(),
           .folder = folder_.c_str()};
  host_.problem = [](const lmr_host* host, std::uint32_t line, const char* message) {
    called_by_plugin(host, [&](Adapter& self) { self.add_problem(line, plugin_text(message)); });
  };
  host_.log = [](const lmr_host* host, std::uint32_t level, const char* message) {
    called_by_plugin(
        host, [&](Adapter& self) { self.publish(severity_of(level), plugin_text(message)); });
  };
  host_.event = [](const lmr_host* host, const lmr_event* event) {
    called_by_plugin(host, [&](Adapter& self) {
      if (event == nullptr) return self.publish(Severity::error, "event dropped: it is NULL");
      self.receive(*event);
    });
  };
  host_.link = [](const lmr_host* host, std::uint32_t up, const char* detail) {
    called_by_plugin(host, [&](Adapter& self) {
      self.hand_up(LinkState{self.id_, up != 0, std::string(plugin_text(detail))});
    });
  };
}

std::vector<AdapterProblem> Adapter::load() {
  problems_.emplace();
  const auto plugin = open_plugin(settings_.plugin);
  if (!plugin) {
    add_problem(settings_.plugin_line, plugin.error().message);
    return take_problems();
  }
  plugin_ = *plugin;
  offer_settings();
  guarded([&] {
    instance_ = plugin_.create(&host_);
    if (instance_ == nullptr) return;
    const auto bits = plugin_.capabilities(instance_);
    capabilities_ = {.talker_id = (bits & LMR_CAN_TALKER_ID) != 0,
                     .cancel = (bits & LMR_CAN_CANCEL) != 0,
                     .duplex = (bits & LMR_CAN_DUPLEX) != 0,
                     .signals_open = (bits & LMR_CAN_SIGNAL_OPEN) != 0,
                     .private_calls = (bits & LMR_CAN_PRIVATE_CALL) != 0};
  });
  if (instance_ == nullptr && problems_->empty()) {
    add_problem(0, "the plugin refused its settings and gave no reason");
  }
  return take_problems();
}

void Adapter::offer_settings() {
  std::vector<std::string> keys;
  for (const auto* key = plugin_.keys; key != nullptr && *key != nullptr; ++key) {
    keys.emplace_back(*key);
  }
  auto candidates = keys;
  candidates.insert(candidates.end(), adapter_keys().begin(), adapter_keys().end());

  for (const auto& setting : settings_.plugin_settings) {
    if (std::find(keys.begin(), keys.end(), setting.key) == keys.end()) {
      const auto meant = nearest(setting.key, candidates);
      add_problem(setting.line,
                  fmt::format("unknown key \"{}\"{}", setting.key,
                              meant ? fmt::format("; did you mean \"{}\"?", *meant) : ""));
    } else if (setting.value.find('\0') != std::string::npos) {
      add_problem(setting.line, fmt::format("{}: the value has a NUL character", setting.key));
    } else {
      offered_.push_back(
          {sizeof(lmr_setting), setting.line, setting.key.c_str(), setting.value.c_str()});
    }
  }
  for (const auto& setting : offered_) offered_list_.push_back(&setting);
  offered_list_.push_back(nullptr);
  host_.settings = offered_list_.data();
}

std::optional<AdapterProblem> Adapter::start(std::shared_ptr<const Handlers> handlers) {
  {
    const std::lock_guard lock(mutex_);
    handlers_ = std::move(handlers);
    problems_.emplace();
    for (const auto& event : std::exchange(early_events_, {})) handlers_->on_event(event);
  }
  int status = -1;
  if (instance_ != nullptr) guarded([&] { status = plugin_.start(instance_); });
  {
    const std::lock_guard lock(mutex_);
    if (status != 0) add_problem(0, "the plugin failed to start and gave no reason");
    const auto problems = take_problems();
    if (!problems.empty()) return problems.front();
  }
  std::packaged_task<void()> task([this] { deliver(); });
  delivered_ = task.get_future();
  delivery_ = std::thread([owner = shared_from_this(), run = std::move(task)]() mutable { run(); });
  reporter_ = std::thread([this] { report_drops(); });
  return std::nullopt;
}

void Adapter::finish_stop(Time deadline) {
  if (reporter_.joinable()) reporter_.join();
  if (!delivery_.joinable()) {
    // Once there has been a delivery thread, the instance is that thread's to destroy.
    if (!delivered_.valid()) destroy();
  } else if (delivered_.wait_until(deadline) == std::future_status::ready) {
    delivery_.join();
  } else {
    delivery_.detach();
    const auto text = fmt::format(
        "the plugin did not stop in time; {} indications were not delivered", outbox_.clear());
    guarded([&] { publish(Severity::error, text); });
  }
  const std::lock_guard lock(mutex_);
  handlers_.reset();
}

void Adapter::deliver() {
  while (const auto item = outbox_.pop()) {
    guarded([&] {
      with_indication(item->channel, item->indication,
                      [&](const lmr_indication& out) { plugin_.indicate(instance_, &out); });
    });
  }
  destroy();
}

void Adapter::destroy() {
  if (instance_ != nullptr) guarded([&] { plugin_.destroy(std::exchange(instance_, nullptr)); });
}

void Adapter::report_drops() {
  Time next{};
  while (const auto drops = outbox_.take_drops(next)) {
    guarded([&] {
      publish(drops->others > 0 ? Severity::error : Severity::warning,
              fmt::format("the plugin is not keeping up; dropped {} frames of speech and {} other "
                          "indications",
                          drops->speech, drops->others));
    });
    next = std::chrono::steady_clock::now() + 1s;
  }
}

void Adapter::receive(const lmr_event& event) {
  const auto sized = read_sized(event);
  if (sized.target != 0 && sized.kind != LMR_EVENT_LOCATION && !capabilities_.private_calls) {
    return publish(Severity::error,
                   "event dropped: it has a target, but the plugin lacks LMR_CAN_PRIVATE_CALL",
                   RadioId{sized.radio});
  }
  auto reading = read_event(id_, event);
  if (reading.refusal) tell(reading.channel, std::move(*reading.refusal));
  const bool usable = reading.input.has_value();
  if (usable) hand_up(std::move(*reading.input));
  if (reading.fault.empty()) return;
  publish(usable ? Severity::warning : Severity::error, reading.fault, RadioId{sized.radio});
}

void Adapter::hand_up(Input input) {
  const std::lock_guard lock(mutex_);
  if (handlers_) return handlers_->on_input(std::move(input));
  publish(Severity::error, "the plugin reported an event or its link before it was started");
}

void Adapter::publish(Severity severity, std::string_view text, std::optional<RadioId> radio) {
  Event event{.severity = severity,
              .kind = "adapter",
              .text = fmt::format("adapter \"{}\": {}", settings_.name, text)};
  if (radio != RadioId::unidentified) event.radio = radio;
  const std::lock_guard lock(mutex_);
  if (handlers_) return handlers_->on_event(std::move(event));
  if (early_events_.size() < most_early_events) early_events_.push_back(std::move(event));
}

void Adapter::add_problem(unsigned line, std::string_view message) {
  const std::lock_guard lock(mutex_);
  if (!problems_) return publish(Severity::error, message);
  problems_->push_back(
      {line == 0 ? settings_.line : line,
       mcptt::text::printable(fmt::format("adapter \"{}\": {}", settings_.name, message))});
}

std::vector<AdapterProblem> Adapter::take_problems() {
  const std::lock_guard lock(mutex_);
  return std::exchange(problems_, std::nullopt).value_or(std::vector<AdapterProblem>{});
}

}  // namespace iwf::radio
