#pragma once

#include "lmr-adapters/analog/config.hpp"
#include "lmr-adapters/analog/host.hpp"

namespace lmr::analog {

/// Whether `remote` can be reached. Neither protocol has a login, and an idle sender may be silent,
/// so the link counts as up until there is a sign against it.
class Link {
 public:
  Link(const Config& config, const Host& host) : config_(config), host_(host) {}

  void start(Time now);
  void heard(Time now);
  void sent(Time now);
  void failed(const std::string& why);
  /// Returns when it must run again.
  Time step(Time now);
  bool up() const { return up_; }

 private:
  void report(bool up, const std::string& detail);

  const Config& config_;
  const Host& host_;
  bool up_ = false;
  Time heard_;
  /// While the link is down: when a packet that has not come back counts as delivered.
  Time delivered_ = Time::max();
};

}  // namespace lmr::analog
