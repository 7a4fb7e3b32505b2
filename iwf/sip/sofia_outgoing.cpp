#include "iwf/sip/sofia_outgoing.hpp"

#include <fmt/core.h>

#include "iwf/sip/sofia_leg.hpp"
#include "iwf/sip/transport.hpp"

namespace iwf::sip {
namespace {

/// Just after SIP's own 64 times T1, which it backs up.
constexpr Duration request_deadline = 33s;
/// From here on, SIP leaves 8 s and then 16 s between the copies of an INVITE.
constexpr Duration last_quick_copy = 7500ms;

/// The ends of a request outside a dialog, as SIP spells them.
struct Envelope {
  std::string uri;
  std::string from;
  std::string to;
};

class SofiaOutgoing final : public signalling::Outgoing, private Passenger {
 public:
  SofiaOutgoing(Agent& agent, PeerId peer, std::string call_id, std::weak_ptr<Dialog> dialog,
                signalling::ResponseHandler handler)
      : agent_(agent),
        peer_(agent.peer(peer)),
        call_id_(std::move(call_id)),
        dialog_(std::move(dialog)),
        handler_(std::make_shared<signalling::ResponseHandler>(std::move(handler))),
        deadline_(agent.scheduler()),
        repeat_(agent.scheduler()) {}
  ~SofiaOutgoing() override { leave_link(); }

  void start(const signalling::Request& request, std::optional<Envelope> envelope = {}) {
    method_ = request.method;
    has_contact_ = request.headers.contact.has_value();
    envelope_ = std::move(envelope);
    const auto dialog = dialog_.lock();
    const bool bound = dialog && dialog->established();
    const auto link = bound ? dialog->link() : peer_.choose();
    if (!link) return deliver(signalling::local_failure(503, "the peer has no known address"));
    // Failing at once lets the role make a new call to an address that is alive.
    if (bound && method_ == signalling::Method::invite && link->down() &&
        peer_.has_other_than(*link)) {
      return deliver(signalling::local_failure(503, "the call's address is down"));
    }
    opens_call_ = !bound && method_ == signalling::Method::invite;
    if (!bound) movable_ = std::make_unique<signalling::Request>(request);
    deadline_.start(request_deadline, [this] {
      alight();
      deliver(signalling::local_failure(408, "no answer from the peer"));
    });
    transmit(request, link);
  }

  const std::string& call_id() const override { return call_id_; }

  void cancel() override {
    movable_.reset();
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
  void transmit(const signalling::Request& request, const std::shared_ptr<Link>& link) {
    const auto dialog = dialog_.lock();
    if (dialog && !dialog->established()) dialog->began_on(link);
    tried_.push_back(link);
    seat_ = link->board(*this);
    sent_ = agent_.scheduler().now();
    const Hop& hop = link->hop();
    const auto url = hop.url();
    const Rendering rendering(request, hop.local, agent_.priorities());
    const char* const uri = envelope_ ? envelope_->uri.c_str() : nullptr;
    const char* const from = envelope_ ? envelope_->from.c_str() : nullptr;
    const char* const to = envelope_ ? envelope_->to.c_str() : nullptr;
    transaction_.reset(nta_outgoing_tcreate(
        dialog ? dialog->get() : agent_.default_leg(), on_response,
        reinterpret_cast<nta_outgoing_magic_t*>(this), url_text(url.c_str()), sofia_method(method_),
        name(method_).data(), url_text(uri), TPTAG_IDENT(hop.listener),
        SIPTAG_CALL_ID_STR(call_id_.c_str()), TAG_IF(from, SIPTAG_FROM_STR(from)),
        TAG_IF(to, SIPTAG_TO_STR(to)), TAG_NEXT(rendering.tags())));
    agent_.root().wake();
    if (!transaction_) return deliver(signalling::local_failure(503, "cannot build the request"));
    agent_.trace(fmt::format("sent {} to {}", name(method_), url), call_id_);
    if (method_ == signalling::Method::invite && hop.local.transport == Transport::udp) {
      repeat_after(last_quick_copy);
    }
  }

  /// So that a peer that returns has the INVITE as soon as it would have a retry.
  void repeat_after(Duration quiet) {
    repeat_.start(quiet + agent_.timers().longest_retry, [this] {
      repeat_request(transaction_.get(), tried_.back()->hop());
      repeat_after(0s);
    });
  }

  void leave_link() {
    repeat_.stop();
    if (const auto seat = std::exchange(seat_, std::nullopt)) tried_.back()->leave(*seat);
  }

  OwnedOutgoing alight() override {
    leave_link();
    if (transaction_ && opens_call_) {
      agent_.strays().expect(transaction_.get(), call_id_, tried_.back()->hop());
    }
    return std::move(transaction_);
  }

  void move_on(const signalling::Response& failure) override {
    const bool possible = movable_ && (envelope_ || !dialog_.expired());
    const auto next = possible ? peer_.choose(tried_) : nullptr;
    if (!next) return deliver(failure);
    // A new CSeq goes with it: two addresses of one server would refuse a merged request with 482.
    if (const auto dialog = dialog_.lock()) dialog->start_afresh();
    transmit(*movable_, next);
  }

  /// Sofia has given up.
  void on_failure(int status) {
    const auto link = tried_.back();
    alight();
    if (status == 487) return deliver(signalling::local_failure(status, "cancelled"));
    const bool silent = status == 408;
    if (!silent || !link->heard_since(sent_)) {
      link->failed(silent ? "it does not answer" : "it cannot be reached");
    }
    const auto failure = signalling::local_failure(
        status, silent ? "no answer from the peer" : "the peer cannot be reached");
    silent ? deliver(failure) : move_on(failure);
  }

  static int on_response(nta_outgoing_magic_t* magic, nta_outgoing_t* transaction,
                         const sip_t* sip) {
    reinterpret_cast<SofiaOutgoing*>(magic)->receive(nta_outgoing_status(transaction), sip);
    return 0;
  }

  void receive(int status, const sip_t* sip) {
    if (finished_) return;
    if (!sip || nta_sip_is_internal(sip)) {
      return agent_.root().defer(
          [this, status, alive = std::weak_ptr(handler_), attempt = tried_.size()] {
            // Its link may have been cut meanwhile.
            if (!alive.expired() && !finished_ && attempt == tried_.size()) on_failure(status);
          });
    }
    tried_.back()->heard();
    status = sip->sip_status->st_status;
    if (status < 200 && method_ != signalling::Method::invite) return;
    // The session has its own limit for an INVITE that rings.
    deadline_.stop();
    repeat_.stop();
    if (status > 100) movable_.reset();
    if (peer_.links().size() < 2) leave_link();
    if (const auto dialog = dialog_.lock(); dialog && has_contact_ && status < 300) {
      dialog->learn(*sip);
      if (status < 200 && !dialog->acknowledge_provisional(*sip)) return;
    }
    deliver({status, read_headers(*sip, agent_.priorities()), read_body(*sip),
             std::string(view(sip->sip_status->st_phrase))});
  }

  void deliver(signalling::Response response) {
    finished_ = response.status >= 200;
    if (finished_) {
      leave_link();
      deadline_.stop();
      movable_.reset();
    }
    agent_.trace(fmt::format("{} got: {}", name(method_), response.describe()), call_id_);
    agent_.root().defer([weak = std::weak_ptr(handler_), response = std::move(response)] {
      if (const auto handler = weak.lock(); handler && *handler) (*handler)(response);
    });
  }

  Agent& agent_;
  Peer& peer_;
  std::string call_id_;
  std::weak_ptr<Dialog> dialog_;
  std::shared_ptr<signalling::ResponseHandler> handler_;
  signalling::Method method_{};
  bool has_contact_ = false;
  bool opens_call_ = false;
  bool finished_ = false;
  std::optional<Envelope> envelope_;
  /// Kept while another address could take it.
  std::unique_ptr<signalling::Request> movable_;
  /// The last is the present one.
  Peer::Links tried_;
  std::optional<Link::Seat> seat_;
  Time sent_{};
  OwnedOutgoing transaction_;
  Timer deadline_;
  Timer repeat_;
};

}  // namespace

std::unique_ptr<signalling::Outgoing> send_outside_dialog(Agent& agent,
                                                          const signalling::Route& route,
                                                          const signalling::Request& request,
                                                          signalling::ResponseHandler handler) {
  auto outgoing = std::make_unique<SofiaOutgoing>(agent, route.peer, Agent::token(),
                                                  std::weak_ptr<Dialog>(), std::move(handler));
  outgoing->start(request, Envelope{route.to.str(),
                                    fmt::format("<{}>;tag={}", route.from.str(), Agent::token()),
                                    fmt::format("<{}>", route.to.str())});
  return outgoing;
}

std::unique_ptr<signalling::Outgoing> send_in_dialog(const std::shared_ptr<Dialog>& dialog,
                                                     const signalling::Request& request,
                                                     signalling::ResponseHandler handler) {
  auto outgoing = std::make_unique<SofiaOutgoing>(dialog->agent(), dialog->peer(),
                                                  dialog->call_id(), dialog, std::move(handler));
  outgoing->start(request);
  return outgoing;
}

}  // namespace iwf::sip
