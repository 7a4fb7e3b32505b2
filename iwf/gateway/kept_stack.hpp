#pragma once

#include "iwf/role/keeper.hpp"
#include "iwf/signalling/stack.hpp"

namespace iwf {

/// A SIP stack on which the answer to a request that can change a state leaves only when that
/// state is stored. Requests go out at once. No procedure can forget to wait, as none has to.
class KeptStack final : public signalling::Stack {
 public:
  KeptStack(signalling::Stack& inner, Keeper& keeper) : inner_(inner), keeper_(keeper) {}

  Duration busy_for() const override { return inner_.busy_for(); }
  void on_request(signalling::RequestHandler handler) override;
  std::unique_ptr<signalling::Outgoing> send(const signalling::Route& route,
                                             const signalling::Request& request,
                                             signalling::ResponseHandler handler) override {
    return inner_.send(route, request, std::move(handler));
  }
  std::unique_ptr<signalling::Leg> open_dialog(const signalling::Route& route,
                                               signalling::RequestHandler handler) override;

 private:
  signalling::Stack& inner_;
  Keeper& keeper_;
};

}  // namespace iwf
