#pragma once

#include <mutex>

#include "iwf/sip/sofia_stack.hpp"

namespace iwf::sip {

/// The address of the first listener of the right IP version. For a wildcard, the local address
/// that routes to `remote`.
Result<Address> local_end_toward(const Address& remote, const std::vector<Address>& listeners);

/// Looks up host names off the loop's thread. Nothing waits for a look-up, not even the destructor.
class Resolver : Pinned {
 public:
  using Handler = std::function<void(const Result<std::vector<std::string>>&)>;

  Resolver(Loop& loop, LookUp look_up);
  ~Resolver();

  /// The handler runs on the loop, unless this object has gone.
  void resolve(const std::string& host, const Handler& handler);

 private:
  struct WayBack {
    std::mutex mutex;
    Loop* loop = nullptr;
  };

  LookUp look_up_;
  std::shared_ptr<WayBack> way_back_ = std::make_shared<WayBack>();
};

}  // namespace iwf::sip
