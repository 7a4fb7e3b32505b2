#pragma once

#include <doctest/doctest.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <stdexcept>

#include "iwf/radio/host.hpp"

namespace iwf::radio::test {

inline constexpr Channel channel{AdapterId{0}, Talkgroup{101}};
inline constexpr Channel private_line{AdapterId{0}, {}, RadioId{1001}, RadioId{2001}};

inline bool has(std::string_view text, std::string_view part) {
  return text.find(part) != text.npos;
}

inline McpttId alice() {
  return *McpttId::parse("sip:alice@mcptt.example");
}

/// An adapter on line 10, with its plugin on line 11.
inline AdapterSettings adapter(std::string plugin, std::vector<PluginSetting> keys = {}) {
  return {.name = "site",
          .plugin = std::move(plugin),
          .plugin_settings = std::move(keys),
          .line = 10,
          .plugin_line = 11};
}

inline std::vector<AdapterProblem> problems_of(std::vector<AdapterSettings> adapters) {
  const auto host = Host::load({.adapters = std::move(adapters)});
  return host ? std::vector<AdapterProblem>{} : host.error();
}

/// Carries values from other threads to the test's.
template <typename Value>
class Mailbox {
 public:
  void put(Value value) {
    const std::lock_guard lock(mutex_);
    values_.push_back(std::move(value));
    changed_.notify_all();
  }
  Value take() {
    std::unique_lock lock(mutex_);
    if (!changed_.wait_for(lock, 60s, [&] { return !values_.empty(); })) {
      throw std::runtime_error("nothing arrived");
    }
    Value value = std::move(values_.front());
    values_.pop_front();
    return value;
  }
  std::size_t size() {
    const std::lock_guard lock(mutex_);
    return values_.size();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Value> values_;
};

/// A host, and all that it hands up.
struct Rig {
  Mailbox<Input> inputs;
  Mailbox<Event> events;
  std::unique_ptr<Host> host;

  std::optional<AdapterProblem> start(const Settings& settings) {
    auto loaded = Host::load(settings);
    if (!loaded) throw std::runtime_error(loaded.error().front().message);
    host = std::move(*loaded);
    return host->start([this](Input input) { inputs.put(std::move(input)); },
                       [this](Event event) { events.put(std::move(event)); });
  }
  template <typename Kind>
  Kind next() {
    return std::get<Kind>(inputs.take());
  }
  Event event_with(std::string_view part) {
    for (;;) {
      if (auto event = events.take(); has(event.text, part)) return event;
    }
  }
};

}  // namespace iwf::radio::test
