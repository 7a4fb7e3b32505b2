#pragma once

#include <lmr/adapter.h>

#include <future>
#include <mutex>
#include <thread>

#include "iwf/radio/host.hpp"
#include "iwf/radio/outbox.hpp"

namespace iwf::radio {

struct Handlers {
  std::function<void(Input)> on_input;
  std::function<void(Event)> on_event;
};

/// One instance of a plugin. Its delivery thread shares ownership, so that a plugin which is left
/// behind at stop still finds a host to call.
class Adapter : Pinned, public std::enable_shared_from_this<Adapter> {
 public:
  Adapter(AdapterId id, AdapterSettings settings, std::string folder);

  std::vector<AdapterProblem> load();
  std::optional<AdapterProblem> start(std::shared_ptr<const Handlers> handlers);
  /// In two steps, so that all adapters drain at once.
  void begin_stop() { outbox_.close(); }
  void finish_stop(Time deadline);

  void tell(Channel channel, Indication indication) {
    // An older plugin would take a private line for talkgroup 0.
    if (channel.is_private() && !capabilities_.private_calls) return;
    outbox_.push(channel, std::move(indication));
  }
  Capabilities capabilities() const { return capabilities_; }

 private:
  template <typename Work>
  void guarded(const Work& work) noexcept;
  template <typename Work>
  static void called_by_plugin(const lmr_host* host, const Work& work) noexcept;

  void offer_settings();
  void deliver();
  void destroy();
  void report_drops();

  void receive(const lmr_event& event);
  void hand_up(Input input);
  void publish(Severity severity, std::string_view text, std::optional<RadioId> radio = {});
  void add_problem(unsigned line, std::string_view message);
  /// Ends a step in which problems may be reported, and returns them.
  std::vector<AdapterProblem> take_problems();

  const AdapterId id_;
  const AdapterSettings settings_;
  const std::string folder_;
  std::vector<lmr_setting> offered_;
  std::vector<const lmr_setting*> offered_list_;
  lmr_host host_{};
  lmr_plugin plugin_{};
  void* instance_ = nullptr;
  Capabilities capabilities_;

  Outbox outbox_;
  std::thread delivery_;
  std::future<void> delivered_;
  /// Drops happen while the delivery thread is held up, so another must report them.
  std::thread reporter_;

  /// Guards what follows, and is held while a handler runs.
  std::recursive_mutex mutex_;
  std::shared_ptr<const Handlers> handlers_;
  /// Set while the plugin is being created or started.
  std::optional<std::vector<AdapterProblem>> problems_;
  /// What the plugin logged before there was a handler.
  std::vector<Event> early_events_;
};

}  // namespace iwf::radio
