#include "iwf/gateway/kept_stack.hpp"

namespace iwf {
namespace {

signalling::RequestHandler kept(Keeper& keeper, signalling::RequestHandler handler);

class KeptIncoming final : public signalling::Incoming {
 public:
  KeptIncoming(Keeper& keeper, std::unique_ptr<Incoming> inner)
      : keeper_(keeper), inner_(std::move(inner)) {}
  ~KeptIncoming() override { inner_->follow({}); }

  const signalling::Request& request() const override { return inner_->request(); }
  const std::string& call_id() const override { return inner_->call_id(); }
  const Uri& target() const override { return inner_->target(); }
  const std::vector<PeerId>& senders() const override { return inner_->senders(); }
  void follow(Sequel sequel) override { inner_->follow(std::move(sequel)); }
  std::unique_ptr<signalling::Leg> open_dialog(PeerId peer,
                                               signalling::RequestHandler handler) override {
    return inner_->open_dialog(peer, kept(keeper_, std::move(handler)));
  }

  void reply(const signalling::Response& response) override {
    if (answered_) return;
    answered_ = response.status >= 200;
    const auto& info = request().body.info;
    const bool may_change =
        (info && info->has_indication()) || request().method == signalling::Method::publish;
    if (!answered_ || !may_change) return inner_->reply(response);
    keeper_.then([inner = inner_, response] { inner->reply(response); });
  }

 private:
  Keeper& keeper_;
  std::shared_ptr<Incoming> inner_;
  bool answered_ = false;
};

signalling::RequestHandler kept(Keeper& keeper, signalling::RequestHandler handler) {
  if (!handler) return handler;
  return [&keeper, handler = std::move(handler)](std::unique_ptr<signalling::Incoming> incoming) {
    handler(std::make_unique<KeptIncoming>(keeper, std::move(incoming)));
  };
}

}  // namespace

void KeptStack::on_request(signalling::RequestHandler handler) {
  inner_.on_request(kept(keeper_, std::move(handler)));
}

std::unique_ptr<signalling::Leg> KeptStack::open_dialog(const signalling::Route& route,
                                                        signalling::RequestHandler handler) {
  return inner_.open_dialog(route, kept(keeper_, std::move(handler)));
}

}  // namespace iwf
