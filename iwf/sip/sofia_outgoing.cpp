#include "iwf/sip/sofia_outgoing.hpp"

#include "iwf/sip/sofia_leg.hpp"
#include "iwf/sip/transport.hpp"

namespace iwf::sip {
namespace {

/// Just after SIP's own 64 times T1, which it backs up.
constexpr Duration request_deadline = 33s;
/// From here on, SIP leaves 8 s and then 16 s between the copies of an INVITE.
constexpr Duration last_quick_copy = 7500ms;

class SofiaOutgoing final : public signalling::Outgoing, private Passenger, Root::Errand {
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
  ~SofiaOutgoing() override {
    // Sofia goes on repeating a request that nobody waits for.
    book();
    leave_link();
  }

  /// `ends` is for a request outside a dialog.
  void start(const signalling::Request& request, const signalling::Route* ends = nullptr) {
    method_ = request.method;
    has_contact_ = request.headers.contact.has_value();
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
    deadline_.start(request_deadline, [this] {
      alight();
      deliver(signalling::local_failure(408, "no answer from the peer"));
    });
    if (bound) return transmit(Draft(request), link);
    movable_ = std::make_unique<Draft>(request);
    if (ends) envelope_ = Envelope::outside_dialog(ends->from.str(), ends->to.str(), call_id_);
    transmit(*movable_, link);
  }

  const std::string& call_id() const override { return call_id_; }

  void cancel() override {
    movable_.reset();
    book();
    if (!transaction_) return;
    nta_outgoing_cancel(transaction_.get());
    agent_.note_request("CANCEL", tried_.back()->hop(), call_id_);
    agent_.root().wake();
  }

  void ack() override {
    if (const auto dialog = dialog_.lock(); dialog && transaction_) {
      dialog->acknowledge_success(nta_outgoing_cseq(transaction_.get()),
                                  nta_outgoing_branch(transaction_.get()));
    }
  }

 private:
  void transmit(const Draft& draft, const std::shared_ptr<Link>& link) {
    const auto dialog = dialog_.lock();
    if (dialog && !dialog->established()) dialog->began_on(link);
    tried_.push_back(link);
    seat_ = link->board(*this);
    sent_ = agent_.scheduler().now();
    const Hop& hop = link->hop();
    const auto sequence =
        dialog ? dialog->next_sequence() : static_cast<std::uint32_t>(tried_.size());
    text_ = draft.write(dialog ? dialog->envelope() : envelope_.value(), sequence, hop.local,
                        agent_.priorities());
    if (link->send_ahead(text_)) {
      unbooked_ = agent_.root().put_first(*this);
    } else if (!open_transaction(false)) {
      return;
    }
    agent_.note_request(name(method_), hop, call_id_);
    if (method_ == signalling::Method::invite && hop.local.transport == Transport::udp) {
      repeat_after(last_quick_copy);
    }
  }

  /// Gives Sofia the request that has gone ahead, if there is one.
  void book() {
    if (!unbooked_) return;
    agent_.root().take_off(*std::exchange(unbooked_, std::nullopt));
    open_transaction(true);
  }

  void run() override { book(); }

  bool open_transaction(bool gone) {
    transaction_ = tried_.back()->book(std::exchange(text_, {}), gone, on_response,
                                       reinterpret_cast<nta_outgoing_magic_t*>(this));
    if (!transaction_) deliver(signalling::local_failure(503, "cannot build the request"));
    return transaction_ != nullptr;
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
    book();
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
    agent_.note_response(name(method_), response, call_id_);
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
  /// Only outside a dialog.
  std::optional<Envelope> envelope_;
  /// Kept while another address could take it.
  std::unique_ptr<Draft> movable_;
  /// The last is the present one.
  Peer::Links tried_;
  std::optional<Link::Seat> seat_;
  Time sent_{};
  /// The request, until Sofia has it.
  RequestText text_;
  std::optional<Root::Errands::iterator> unbooked_;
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
  outgoing->start(request, &route);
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
