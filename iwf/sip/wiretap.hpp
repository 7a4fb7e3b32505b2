#pragma once

#include "iwf/base/tap.hpp"

namespace iwf::sip {

/// While it lives, the tap sees each message that Sofia sends or receives in this process: also
/// retransmissions, and the answers that Sofia makes by itself. With a null tap it does nothing.
class Wiretap : Pinned {
 public:
  explicit Wiretap(Tap* tap);
  ~Wiretap();

 private:
  Tap* const tap_;
};

}  // namespace iwf::sip
