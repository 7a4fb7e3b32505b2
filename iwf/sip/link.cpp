#include "iwf/sip/link.hpp"

#include "iwf/sip/agent.hpp"
#include "iwf/sip/transport.hpp"

namespace iwf::sip {
namespace {

// With another address to go to, a silent one is left after 1.1 s. By then the request and a probe
// have each been sent twice, and a role still has time for one retry within 2 s.
constexpr Duration quiet_before_doubt = 400ms;
constexpr Duration patience_in_doubt = 700ms;
constexpr Duration usual_patience = 4s;

}  // namespace

Link::Link(Agent& agent, Peer& peer, Hop hop, bool listed)
    : agent_(agent),
      peer_(peer),
      hop_(std::move(hop)),
      listed_(listed),
      last_probe_(agent.scheduler().now()),
      watch_(agent.scheduler()),
      next_probe_(agent.scheduler()),
      verdict_(agent.scheduler()) {
  plan_probe();
}

OwnedOutgoing Link::book(const RequestText& request, bool gone, nta_response_f* on_response,
                         nta_outgoing_magic_t* magic) {
  OwnedMessage message = request.message(agent_.grammar());
  std::optional<Shortcut::Watch> watch;
  if (!is_stream()) watch.emplace(shortcut_, gone);
  OwnedOutgoing transaction(nta_outgoing_mcreate(
      agent_.get(), on_response, magic, url_text(hop_.url.c_str()), message.get(),
      NTATAG_USER_VIA(1), TPTAG_IDENT(hop_.listener), TAG_END()));
  if (transaction) std::ignore = message.release();
  agent_.root().wake();
  return transaction;
}

Link::Seat Link::board(Passenger& passenger) {
  if (passengers_.empty()) waiting_since_ = agent_.scheduler().now();
  if (!watch_.running()) watch_.start(quiet_before_doubt, [this] { watch(); });
  return passengers_.insert(passengers_.end(), &passenger);
}

/// A server may take its time over a request. Only a probe tells that from a dead one.
void Link::watch() {
  if (passengers_.empty()) return;
  watch_.start(quiet_before_doubt, [this] { watch(); });
  const bool has_choice = peer_.has_other_than(*this);
  if (!has_choice && !is_stream()) return;
  const Time due =
      std::max(last_heard_, waiting_since_) + (has_choice ? quiet_before_doubt : usual_patience);
  const Time now = agent_.scheduler().now();
  if (now < due)
    return watch_.start_at(std::min(due, now + quiet_before_doubt), [this] { watch(); });
  if (!has_choice) return check();
  doubt();
  // A dialog's target often dies with the address that the new call would go to.
  if (const auto next = listed_ ? nullptr : peer_.choose()) next->doubt();
}

void Link::check() {
  if (!verdict_.running()) probe(usual_patience);
}

void Link::doubt() {
  if (!verdict_.running() || verdict_due_ > agent_.scheduler().now() + patience_in_doubt) {
    probe(patience_in_doubt);
  }
}

void Link::probe(Duration patience) {
  next_probe_.stop();
  last_probe_ = agent_.scheduler().now();
  verdict_due_ = last_probe_ + patience;
  verdict_.start_at(verdict_due_, [this] { on_silence(); });
  // Sofia is still repeating the last one.
  if (down() && !is_stream() && probe_ && nta_outgoing_status(probe_.get()) < 200) return;

  const auto uri = "sip:" + hop_.remote.str();
  const auto call_id = Agent::token();
  const auto envelope = Envelope::outside_dialog("sip:" + hop_.local.text, uri, call_id);
  const Draft options({signalling::Method::options});
  probe_ = book(options.write(envelope, 1, hop_.local, agent_.priorities()), false,
                on_probe_response, reinterpret_cast<nta_outgoing_magic_t*>(this));
  agent_.note_request("OPTIONS", hop_, call_id);
}

int Link::on_probe_response(nta_outgoing_magic_t* magic, nta_outgoing_t* transaction,
                            const sip_t* sip) {
  auto& self = *reinterpret_cast<Link*>(magic);
  if (sip && !nta_sip_is_internal(sip)) {
    self.heard();
  } else if (nta_outgoing_status(transaction) != 408) {
    self.agent_.root().defer([weak = self.weak_from_this()] {
      // With no verdict due, TLS has given a better cause.
      if (const auto link = weak.lock(); link && link->verdict_.running()) {
        link->failed("it cannot be reached");
      }
    });
  }
  return 0;
}

void Link::plan_probe() {
  if (!listed_) return;
  const Timers& timers = agent_.timers();
  Duration interval = timers.probe_interval;
  if (down()) {
    interval =
        interval == timer_off ? timers.longest_retry : std::min(interval, timers.longest_retry);
  }
  if (interval == timer_off) return next_probe_.stop();
  next_probe_.start_at(last_probe_ + interval, [this] { check(); });
}

void Link::heard() {
  last_heard_ = agent_.scheduler().now();
  const bool awaited = verdict_.running();
  verdict_.stop();
  const State before = std::exchange(state_, State::up);
  cause_.clear();
  if (awaited || before == State::down) plan_probe();
  if (before == State::down && listed_) {
    agent_.root().defer([weak = weak_from_this()] {
      if (const auto link = weak.lock(); link && !link->down()) link->peer_.on_return(*link);
    });
  }
}

void Link::failed(const std::string& cause) {
  verdict_.stop();
  state_ = State::down;
  const bool news = std::exchange(cause_, cause) != cause;
  plan_probe();
  if (listed_) peer_.on_failure(*this, news);
}

void Link::on_silence() {
  const auto alive = shared_from_this();
  failed("it does not answer");
  // With nowhere else to go, SIP's retransmissions are the best hope. A connection has none.
  if (is_stream() || peer_.has_other_than(*this)) cut(408);
}

void Link::cut(int status) {
  const auto alive = shared_from_this();
  const auto stranded = passengers_;
  std::vector<OwnedOutgoing> transactions;
  for (Passenger* const passenger : stranded) transactions.push_back(passenger->alight());
  transactions.push_back(std::move(probe_));
  break_off(std::move(transactions), hop_.remote);
  agent_.root().wake();
  if (verdict_.running()) {
    verdict_.stop();
    plan_probe();
  }
  const auto failure = signalling::local_failure(
      status, status == 408 ? "no answer from the peer" : "the peer cannot be reached: " + cause_);
  for (Passenger* const passenger : stranded) passenger->move_on(failure);
}

void Link::unlist() {
  listed_ = false;
  next_probe_.stop();
}

}  // namespace iwf::sip
