#include "iwf/sip/agent.hpp"

#include <fmt/core.h>
#include <sofia-sip/sip_parser.h>
#include <sys/random.h>

#include <algorithm>
#include <stdexcept>
#include <system_error>

#include "iwf/sip/screening.hpp"
#include "iwf/sip/sofia_incoming.hpp"
#include "iwf/sip/sofia_leg.hpp"
#include "iwf/sip/sofia_outgoing.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

constexpr unsigned largest_message = 65535;

int on_request_outside_dialog(nta_leg_magic_t* magic, nta_leg_t* /*leg*/,
                              nta_incoming_t* transaction, const sip_t* sip) {
  return reinterpret_cast<Agent*>(magic)->receive(transaction, *sip, nullptr);
}

}  // namespace

Agent::Agent(Loop& loop, Network network, Events& events, Tap* tap)
    : network_(std::move(network)),
      events_(events),
      scheduler_(loop.scheduler()),
      wiretap_(tap),
      root_(loop, events),
      tls_(network_.tls, events,
           {[this](const Address& remote) { return demand_of(remote); },
            [this](const Address& remote, bool accepted, const std::string& cause) {
              root_.defer([=, this] { on_tls_failure(remote, accepted, cause); });
            }}),
      listeners_(network_, tls_),
      message_class_(sip_extend_mclass(nullptr)),
      resolver_(loop, network_.look_up) {
  for (const auto priority : {Priority::imminent_peril, Priority::emergency}) {
    root_.shedder.spare(network_.resource_priorities.of(priority));
  }
  // NOLINTNEXTLINE(performance-no-int-to-ptr): Sofia's way to say "bind nothing yet".
  const auto* const no_url = reinterpret_cast<const url_string_t*>(-1);
  agent_.reset(nta_agent_create(
      root_.get(), no_url, nullptr, nullptr, NTATAG_UA(1), NTATAG_MCLASS(message_class_.get()),
      // Else a request of over 1,300 bytes tries TCP first, whatever the peer's transport.
      NTATAG_UDP_MTU(largest_message), NTATAG_MAXSIZE(largest_message), NTATAG_CLIENT_RPORT(1),
      NTATAG_SERVER_RPORT(1), TAG_END()));
  if (!agent_) throw std::runtime_error("cannot start Sofia-SIP");

  listeners_.start(get());
  strays_.emplace(*this);
  default_leg_.reset(nta_leg_tcreate(get(), on_request_outside_dialog,
                                     reinterpret_cast<nta_leg_magic_t*>(this), NTATAG_NO_DIALOG(1),
                                     TAG_END()));
  for (const auto& peer : network_.peers) peers_.emplace_back(*this, peer);
  root_.wake();
}

Agent::~Agent() {
  root_.drop_deferred();
}

std::unique_ptr<signalling::Outgoing> Agent::send(const signalling::Route& route,
                                                  const signalling::Request& request,
                                                  signalling::ResponseHandler handler) {
  return send_outside_dialog(*this, route, request, std::move(handler));
}

std::unique_ptr<signalling::Leg> Agent::open_dialog(const signalling::Route& route,
                                                    signalling::RequestHandler handler) {
  return leg_of(Dialog::calling(*this, route, std::move(handler)));
}

std::vector<PeerView> Agent::peers() const {
  std::vector<PeerView> rows;
  for (const Peer& peer : peers_) peer.add_rows(rows);
  return rows;
}

std::string Agent::token() {
  // Sofia's own Call-IDs come from the clock, which restarts with the machine.
  constexpr std::size_t bytes = 12;
  // Up to 256 bytes always come whole, and one call for many tokens is much cheaper.
  thread_local std::array<char, 21 * bytes> pool;
  thread_local std::size_t left = 0;
  if (left == 0) {
    if (getrandom(pool.data(), pool.size(), 0) != std::ssize(pool)) {
      throw std::system_error(errno, std::generic_category(), "getrandom");
    }
    left = pool.size();
  }
  left -= bytes;
  return mcptt::text::hex({&pool[left], bytes});
}

void Agent::note_request(std::string_view method, const Hop& hop, const std::string& call_id) {
  events_.count({SipTraffic::Kind::request_sent, method});
  if (!events_.wants_debug()) return;
  events_.publish({.severity = Severity::debug,
                   .kind = "sip",
                   .text = fmt::format("sent {} to {}", method, hop.url),
                   .call_id = call_id});
}

void Agent::note_response(std::string_view method, const signalling::Response& response,
                          const std::string& call_id) {
  events_.count(
      {SipTraffic::Kind::response_received, method, response.local ? 0 : response.status});
  if (!events_.wants_debug()) return;
  events_.publish({.severity = Severity::debug,
                   .kind = "sip",
                   .text = fmt::format("{} got: {}", method, response.describe()),
                   .call_id = call_id});
}

void Agent::note_reply(std::string_view method, const Address& source, int status,
                       const std::string& description, const std::string& call_id) {
  events_.count({SipTraffic::Kind::response_sent, method, status});
  const bool routine = status < 400 || status == 422 || status == 491;
  if (routine && !events_.wants_debug()) return;
  events_.publish(
      {.severity = routine ? Severity::debug : Severity::warning,
       .kind = "sip",
       .text = fmt::format("answered {} from {} with {}", method, source.str(), description),
       .call_id = call_id});
}

int Agent::receive(nta_incoming_t* transaction, const sip_t& sip,
                   const std::shared_ptr<Dialog>& dialog) {
  // An ACK that gets here belongs to nothing. Sofia sends no answer to it.
  if (sip.sip_request->rq_method == sip_method_ack) return 200;

  // Held twice over, since a std::function must be copyable.
  auto incoming = std::make_shared<std::unique_ptr<SofiaIncoming>>(
      std::make_unique<SofiaIncoming>(*this, transaction, dialog));
  root_.defer([this, incoming, in_dialog = dialog != nullptr, weak = std::weak_ptr(dialog)] {
    const auto owner = weak.lock();
    (*incoming)->check_link();
    if (owner) {
      owner->count_request((*incoming)->sip().sip_cseq->cs_seq,
                           (*incoming)->is_from(owner->peer()));
    }
    if (!admit(**incoming, owner.get(), in_dialog)) return;
    if (const auto handler = owner ? owner->handler() : handler_) handler(std::move(*incoming));
  });
  return 0;
}

Result<std::unique_ptr<signalling::Stack>> start_stack(Loop& loop, Network network, Events& events,
                                                       Tap* tap) {
  try {
    return std::unique_ptr<signalling::Stack>(
        std::make_unique<Agent>(loop, std::move(network), events, tap));
  } catch (const std::runtime_error& error) {
    return Error{error.what()};
  }
}

}  // namespace iwf::sip
