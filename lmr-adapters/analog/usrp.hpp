#pragma once

#include "lmr-adapters/analog/wire.hpp"

namespace lmr::analog {

/// A header of 32 bytes with a PTT flag, and 20 ms of linear samples.
class Usrp final : public Wire {
 public:
  /// A lenient reader goes by a packet's size, for senders that leave the header uninitialised.
  explicit Usrp(bool lenient) : lenient_(lenient) {}

  Arrival read(Bytes datagram, Time now) override;
  Datagram write(const Frame& frame, Time due) override;
  Datagram write_end() override { return header(false); }

 private:
  Datagram header(bool keyed);

  bool lenient_;
  std::uint32_t sequence_ = 0;
};

}  // namespace lmr::analog
