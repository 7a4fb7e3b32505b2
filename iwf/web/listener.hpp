#pragma once

#include "iwf/base/address.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/web/message.hpp"

namespace iwf::web {

/// Read-only HTTP/1.1 on one loop, with bounds on connections, sizes and time. It must not be
/// destroyed while that loop runs.
class Listener : Pinned {
 public:
  /// It responds once, at once or later, on the loop.
  using Handler = std::function<void(const Request&, const Respond&)>;

  static Result<std::unique_ptr<Listener>> start(Loop& loop, const Address& address,
                                                 Handler handler);
  virtual ~Listener() = default;
};

}  // namespace iwf::web
