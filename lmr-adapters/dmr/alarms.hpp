#pragma once

#include <deque>
#include <map>

#include "lmr-adapters/dmr/outlet.hpp"

namespace lmr::dmr {

/// The alarm CSBK and its acknowledgement, in both directions.
class Alarms {
 public:
  Alarms(Context& context, Outlet& outlet) : context_(context), outlet_(outlet) {}

  /// Any CSBK.
  void receive(const Traffic& traffic);
  /// The gateway's result for an alert.
  void answered(const lmr_indication& result);
  /// An MCPTT user's alert on a talkgroup began or ended.
  void show(const lmr_indication& alert, std::uint32_t radio);
  Time advance(bool link_up, bool slot_free);

 private:
  struct Raised {
    Csbk alarm;
    Time heard;
    /// 0 once it has its result.
    std::uint64_t ticket;
  };
  struct Outgoing {
    Csbk csbk;
    /// The MCPTT user whose alarm it is.
    std::string user;
    Time since;
    Time due;
    unsigned sent = 0;
  };

  void raise(const Traffic& traffic, const Csbk& alarm);
  /// True if it is to be sent no more.
  bool send(Outgoing& outgoing);

  Context& context_;
  Outlet& outlet_;
  /// By radio and path.
  std::map<std::pair<std::uint32_t, Path>, Raised> raised_;
  std::deque<Outgoing> outgoing_;
  std::uint8_t sequence_ = 0;
  Time next_burst_{};
};

}  // namespace lmr::dmr
