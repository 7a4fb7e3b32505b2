#include "tests/support/fake_stack.hpp"

namespace iwf::test {
namespace {

using namespace signalling;

class FakeOutgoing final : public Outgoing {
 public:
  FakeOutgoing(std::shared_ptr<Sent> sent, std::string call_id, ResponseHandler handler)
      : sent_(std::move(sent)),
        call_id_(std::move(call_id)),
        handler_(std::make_shared<ResponseHandler>(std::move(handler))) {
    sent_->handler = handler_;
  }
  const std::string& call_id() const override { return call_id_; }
  void cancel() override { sent_->cancelled = true; }
  void ack() override { sent_->acknowledged = true; }

 private:
  std::shared_ptr<Sent> sent_;
  std::string call_id_;
  std::shared_ptr<ResponseHandler> handler_;
};

class FakeLeg final : public Leg {
 public:
  FakeLeg(FakeStack& stack, Route route, std::string call_id, RequestHandler handler, bool calling)
      : stack_(stack),
        route_(std::move(route)),
        handler_(std::make_shared<RequestHandler>(std::move(handler))),
        dialog_(std::make_shared<FakeDialog>(FakeDialog{std::move(call_id), handler_})),
        unused_(calling) {}

  const std::shared_ptr<FakeDialog>& dialog() const { return dialog_; }
  const std::string& call_id() const override { return dialog_->call_id; }
  std::unique_ptr<Outgoing> send(const Request& request, ResponseHandler handler) override {
    stack_.sent.push_back(
        std::make_shared<Sent>(Sent{request, route_, dialog_, std::exchange(unused_, false)}));
    return std::make_unique<FakeOutgoing>(stack_.sent.back(), call_id(), std::move(handler));
  }

 private:
  FakeStack& stack_;
  Route route_;
  std::shared_ptr<RequestHandler> handler_;
  std::shared_ptr<FakeDialog> dialog_;
  bool unused_;
};

class FakeIncoming final : public Incoming {
 public:
  FakeIncoming(FakeStack& stack, std::shared_ptr<Given> given, Request request, Uri target,
               PeerId sender)
      : stack_(stack),
        given_(std::move(given)),
        request_(std::move(request)),
        target_(std::move(target)),
        senders_{sender},
        call_id_(given_->dialog ? given_->dialog->call_id : stack.new_call_id()) {
    given_->sequel = sequel_;
  }
  ~FakeIncoming() override {
    if (given_->status() < 200) given_->responses.push_back({.status = 500});
  }

  const Request& request() const override { return request_; }
  const std::string& call_id() const override { return call_id_; }
  const Uri& target() const override { return target_; }
  const std::vector<PeerId>& senders() const override { return senders_; }
  void reply(const Response& response) override {
    if (given_->status() < 200) given_->responses.push_back(response);
  }
  void follow(Sequel sequel) override { *sequel_ = std::move(sequel); }
  std::unique_ptr<Leg> open_dialog(PeerId peer, RequestHandler handler) override {
    auto leg = std::make_unique<FakeLeg>(stack_, Route{peer}, call_id_, std::move(handler), false);
    given_->dialog = leg->dialog();
    return leg;
  }

 private:
  FakeStack& stack_;
  std::shared_ptr<Given> given_;
  Request request_;
  Uri target_;
  std::vector<PeerId> senders_;
  std::string call_id_;
  std::shared_ptr<Sequel> sequel_ = std::make_shared<Sequel>();
};

class FakeEnd final : public MediaEnd {
 public:
  explicit FakeEnd(FakePorts& pool) : pool_(pool) { ++pool_.in_use; }
  ~FakeEnd() override { --pool_.in_use; }
  const Ports& ports() const override { return ports_; }
  void connect(const MediaTerms& /*terms*/) override {}

 private:
  FakePorts& pool_;
  Ports ports_{"127.0.0.1", 20000, 20002};
};

Incoming::Sequel copy_of(const std::weak_ptr<Incoming::Sequel>& sequel) {
  const auto alive = sequel.lock();
  return alive ? *alive : Incoming::Sequel{};
}

}  // namespace

void Sent::reply(const Response& response) {
  if (std::exchange(finished, finished || response.status >= 200)) return;
  if (const auto alive = handler.lock()) call_if_set(*alive, response);
}

void Given::ack(const mcptt::Body& body) const {
  call_if_set(copy_of(sequel).acknowledged, body);
}

void Given::never_ack() const {
  call_if_set(copy_of(sequel).unacknowledged);
}

void Given::prack() const {
  call_if_set(copy_of(sequel).provisional_acknowledged);
}

void Given::cancel() {
  if (status() >= 200) return;
  responses.push_back({.status = 487});
  call_if_set(copy_of(sequel).cancelled);
}

std::shared_ptr<Given> FakeStack::give(const Request& request, const Uri& target, PeerId sender) {
  auto given = std::make_shared<Given>();
  handler_(std::make_unique<FakeIncoming>(*this, given, request, target, sender));
  return given;
}

std::shared_ptr<Given> FakeStack::give(const Request& request,
                                       const std::shared_ptr<FakeDialog>& dialog) {
  auto given = std::make_shared<Given>(Given{.dialog = dialog});
  if (const auto handler = dialog->handler.lock()) {
    (*handler)(std::make_unique<FakeIncoming>(*this, given, request, Uri(), PeerId{}));
  } else {
    given->responses.push_back({.status = 481});
  }
  return given;
}

std::unique_ptr<Outgoing> FakeStack::send(const Route& route, const Request& request,
                                          ResponseHandler handler) {
  sent.push_back(std::make_shared<Sent>(Sent{request, route}));
  return std::make_unique<FakeOutgoing>(sent.back(), new_call_id(), std::move(handler));
}

std::unique_ptr<Leg> FakeStack::open_dialog(const Route& route, RequestHandler handler) {
  return std::make_unique<FakeLeg>(*this, route, new_call_id(), std::move(handler), true);
}

Result<std::unique_ptr<MediaEnd>> FakePorts::open(const MediaUse& /*use*/) {
  if (in_use >= capacity) return Error{"no media ports are free"};
  return std::unique_ptr<MediaEnd>(std::make_unique<FakeEnd>(*this));
}

}  // namespace iwf::test
