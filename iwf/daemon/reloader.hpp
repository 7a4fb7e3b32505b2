#pragma once

#include "iwf/gateway/merge.hpp"
#include "iwf/loop/loop.hpp"

namespace iwf {

/// Reads the configuration again, on a thread of its own, and puts in place what the gateway can
/// take. What has to wait is taken later, with nobody asking.
class Reloader : Pinned {
 public:
  using Done = std::function<void(const ReloadReport&)>;
  /// Puts the settings in the place of the live ones.
  using Adopt = std::function<void(Settings)>;

  Reloader(Loop& loop, std::string path, const Settings& live, Gateway& gateway, Events& events,
           Adopt adopt);
  ~Reloader();

  void reload(Done done);
  /// Nothing changes from now on.
  void close();
  /// Of the last file that had no mistakes.
  const ReloadReport& standing() const { return standing_; }

 private:
  /// The reading thread may outlast us, if the disk hangs.
  struct Postbox;
  using Reading = Result<std::shared_ptr<const Settings>, std::vector<std::string>>;

  void read();
  void on_read(const Reading& reading, Settings copy, const std::vector<std::string>& warnings);
  void take(Settings wanted);
  void look_again();

  Loop& loop_;
  const std::string path_;
  const Settings& live_;
  Gateway& gateway_;
  Events& events_;
  Adopt adopt_;
  std::shared_ptr<Postbox> postbox_;
  /// Those who wait for the reading under way; and those who asked after it had begun.
  std::vector<Done> served_;
  std::vector<Done> queued_;
  ReloadReport standing_;
  /// Kept only while something waits.
  std::shared_ptr<const Settings> wanted_;
  std::function<bool()> may_go_on_;
  Timer again_;
};

}  // namespace iwf
