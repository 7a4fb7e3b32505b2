#include "iwf/sip/sofia_outgoing.hpp"

#include <fmt/core.h>

#include "iwf/sip/sofia_leg.hpp"

namespace iwf::sip {
namespace {

class SofiaOutgoing final : public signalling::Outgoing {
 public:
  SofiaOutgoing(Agent& agent, std::string call_id, std::weak_ptr<Dialog> dialog,
                signalling::ResponseHandler handler)
      : agent_(agent),
        call_id_(std::move(call_id)),
        dialog_(std::move(dialog)),
        handler_(std::make_shared<signalling::ResponseHandler>(std::move(handler))) {}

  void start(nta_leg_t* leg, const Hop& hop, const char* uri, const signalling::Request& request,
             const char* from = nullptr, const char* to = nullptr) {
    method_ = request.method;
    has_contact_ = request.headers.contact.has_value();
    const Rendering rendering(request, hop.local, agent_.priorities());
    transaction_.reset(nta_outgoing_tcreate(
        leg, on_response, reinterpret_cast<nta_outgoing_magic_t*>(this), url_text(hop.url.c_str()),
        sofia_method(method_), name(method_).data(), url_text(uri), TPTAG_IDENT(hop.listener),
        SIPTAG_CALL_ID_STR(call_id_.c_str()), TAG_IF(from, SIPTAG_FROM_STR(from)),
        TAG_IF(to, SIPTAG_TO_STR(to)), TAG_NEXT(rendering.tags())));
    agent_.root().wake();
    if (!transaction_) return deliver(signalling::local_failure(503, "cannot build the request"));
    agent_.trace(fmt::format("sent {} to {}", name(method_), hop.url), call_id_);
  }

  const std::string& call_id() const override { return call_id_; }

  void cancel() override {
    if (!transaction_) return;
    nta_outgoing_cancel(transaction_.get());
    agent_.trace("sent CANCEL", call_id_);
    agent_.root().wake();
  }

  void ack() override {
    if (const auto dialog = dialog_.lock(); dialog && transaction_) {
      dialog->acknowledge_success(nta_outgoing_cseq(transaction_.get()),
                                  nta_outgoing_branch(transaction_.get()));
    }
  }

 private:
  static int on_response(nta_outgoing_magic_t* magic, nta_outgoing_t* transaction,
                         const sip_t* sip) {
    reinterpret_cast<SofiaOutgoing*>(magic)->receive(nta_outgoing_status(transaction), sip);
    return 0;
  }

  void receive(int status, const sip_t* sip) {
    if (finished_) return;
    if (!sip || nta_sip_is_internal(sip)) {
      const char* const cause = status == 408   ? "no answer from the peer"
                                : status == 487 ? "cancelled"
                                                : "the peer cannot be reached";
      return deliver(signalling::local_failure(status, cause));
    }
    status = sip->sip_status->st_status;
    if (status < 200 && method_ != signalling::Method::invite) return;
    if (const auto dialog = dialog_.lock(); dialog && has_contact_ && status < 300) {
      dialog->learn(*sip);
      if (status < 200 && !dialog->acknowledge_provisional(*sip)) return;
    }
    deliver({status, read_headers(*sip, agent_.priorities()), read_body(*sip),
             std::string(view(sip->sip_status->st_phrase))});
  }

  void deliver(signalling::Response response) {
    finished_ = response.status >= 200;
    agent_.trace(fmt::format("{} got: {}", name(method_), response.describe()), call_id_);
    agent_.root().defer([weak = std::weak_ptr(handler_), response = std::move(response)] {
      if (const auto handler = weak.lock(); handler && *handler) (*handler)(response);
    });
  }

  Agent& agent_;
  std::string call_id_;
  std::weak_ptr<Dialog> dialog_;
  std::shared_ptr<signalling::ResponseHandler> handler_;
  signalling::Method method_{};
  bool has_contact_ = false;
  bool finished_ = false;
  OwnedOutgoing transaction_;
};

}  // namespace

std::unique_ptr<signalling::Outgoing> send_outside_dialog(Agent& agent,
                                                          const signalling::Route& route,
                                                          const signalling::Request& request,
                                                          signalling::ResponseHandler handler) {
  auto outgoing = std::make_unique<SofiaOutgoing>(agent, Agent::token(), std::weak_ptr<Dialog>(),
                                                  std::move(handler));
  const auto from = fmt::format("<{}>;tag={}", route.from.str(), Agent::token());
  const auto to = fmt::format("<{}>", route.to.str());
  outgoing->start(agent.default_leg(), agent.hop(route.peer), route.to.str().c_str(), request,
                  from.c_str(), to.c_str());
  return outgoing;
}

std::unique_ptr<signalling::Outgoing> send_in_dialog(const std::shared_ptr<Dialog>& dialog,
                                                     const signalling::Request& request,
                                                     signalling::ResponseHandler handler) {
  auto outgoing = std::make_unique<SofiaOutgoing>(dialog->agent(), dialog->call_id(), dialog,
                                                  std::move(handler));
  outgoing->start(dialog->get(), dialog->hop(), nullptr, request);
  return outgoing;
}

}  // namespace iwf::sip
