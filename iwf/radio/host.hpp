#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "iwf/base/events.hpp"
#include "iwf/base/radio.hpp"
#include "iwf/base/settings.hpp"
#include "iwf/base/tap.hpp"

namespace iwf::radio {

class Adapter;

struct AdapterProblem {
  /// In the configuration file.
  unsigned line = 0;
  /// Names the adapter, and is safe to print.
  std::string message;
};

/// What a radio system can do.
struct Capabilities {
  bool talker_id = false;
  bool cancel = false;
  bool duplex = false;
  /// It answers each Talker with a ChannelOpen.
  bool signals_open = false;
  bool private_calls = false;
};

/// The settings that a plugin takes; none if it cannot be loaded.
std::optional<std::set<std::string>> keys_of_plugin(const std::string& name);

/// The adapters' plugins, behind the gateway's own types.
class Host : public Radios {
 public:
  /// Loads each plugin and has it check its settings. Binds nothing, and reports every problem.
  static Result<std::unique_ptr<Host>, std::vector<AdapterProblem>> load(const Settings& settings);
  ~Host() override;

  /// Before start(). It sees each indication.
  void set_tap(Tap* tap) { tap_ = tap; }
  /// Call it once. The handlers run on the adapters' threads, one at a time for each adapter, and
  /// may run before this returns. They may call tell(), but not stop(). After a problem, every
  /// adapter is stopped.
  std::optional<AdapterProblem> start(std::function<void(Input)> on_input,
                                      std::function<void(Event)> on_event);
  /// Delivers what is queued first. No handler is called after it returns. A plugin that is still
  /// busy when the patience runs out is reported and left behind.
  void stop(Duration patience = 3s);

  /// Takes the users' numbers anew.
  void follow_settings(const Settings& settings);

  /// From any thread.
  void tell(Channel channel, Indication indication) override;
  bool carries_private_calls(AdapterId adapter) const override;
  Capabilities capabilities(AdapterId adapter) const;

 private:
  Host() = default;

  std::vector<std::shared_ptr<Adapter>> adapters_;
  std::mutex mutex_;
  std::map<McpttId, RadioId> radio_ids_;
  Tap* tap_ = nullptr;
};

}  // namespace iwf::radio
