#include "iwf/sip/agent.hpp"

#include <fmt/core.h>
#include <sofia-sip/nta_tport.h>
#include <sofia-sip/sip_parser.h>
#include <sys/random.h>

#include <algorithm>
#include <stdexcept>
#include <system_error>

#include "iwf/loop/socket.hpp"
#include "iwf/sip/screening.hpp"
#include "iwf/sip/sofia_incoming.hpp"
#include "iwf/sip/sofia_leg.hpp"
#include "iwf/sip/sofia_outgoing.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

constexpr unsigned largest_message = 65535;
constexpr unsigned udp_buffer = 4U << 20;
constexpr unsigned longest_tcp_queue = 1000;  // Sofia's ceiling.

int on_request_outside_dialog(nta_leg_magic_t* magic, nta_leg_t* /*leg*/,
                              nta_incoming_t* transaction, const sip_t* sip) {
  return reinterpret_cast<Agent*>(magic)->receive(transaction, *sip, nullptr);
}

}  // namespace

Agent::Agent(Loop& loop, Network network, Events& events)
    : network_(std::move(network)),
      events_(events),
      root_(loop, events),
      message_class_(sip_extend_mclass(nullptr)) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): Sofia's way to say "bind nothing yet".
  const auto* const no_url = reinterpret_cast<const url_string_t*>(-1);
  agent_.reset(nta_agent_create(
      root_.get(), no_url, nullptr, nullptr, NTATAG_UA(1), NTATAG_MCLASS(message_class_.get()),
      // Else a request of over 1,300 bytes tries TCP first, whatever the peer's transport.
      NTATAG_UDP_MTU(largest_message), NTATAG_MAXSIZE(largest_message), NTATAG_CLIENT_RPORT(1),
      NTATAG_SERVER_RPORT(1), TAG_END()));
  if (!agent_) throw std::runtime_error("cannot start Sofia-SIP");

  for (const auto& address : network_.listen) listener_names_.push_back(address.str());
  for (std::size_t at = 0; at < network_.listen.size(); ++at) {
    listen(network_.listen[at], listener_names_[at]);
  }
  default_leg_.reset(nta_leg_tcreate(get(), on_request_outside_dialog,
                                     reinterpret_cast<nta_leg_magic_t*>(this), NTATAG_NO_DIALOG(1),
                                     TAG_END()));
  root_.wake();
}

Agent::~Agent() {
  root_.drop_deferred();
}

void Agent::listen(const Address& address, const std::string& name) {
  // One call for each protocol: with "transport=udp,tcp", Sofia reads a list that is out of scope.
  for (const int type : {SOCK_DGRAM, SOCK_STREAM}) {
    const auto failure = [&](const std::error_code& cause) {
      return std::runtime_error(fmt::format("cannot listen for SIP on {} ({}): {}", name,
                                            type == SOCK_DGRAM ? "UDP" : "TCP", cause.message()));
    };
    // Sofia's errno is not always the cause.
    if (const auto probe = bind_socket(address, type); !probe) throw failure(probe.error());
    const auto url = fmt::format("sip:{};transport={}", name, type == SOCK_DGRAM ? "udp" : "tcp");
    if (nta_agent_add_tport(get(), url_text(url.c_str()), TPTAG_IDENT(name.c_str()),
                            TPTAG_UDP_RMEM(udp_buffer), TPTAG_UDP_WMEM(udp_buffer),
                            TPTAG_QUEUESIZE(longest_tcp_queue),
                            // Else a request on a connection that closes waits 32 s for its answer.
                            TPTAG_SDWN_ERROR(1), TAG_END()) < 0) {
      throw failure({errno, std::generic_category()});
    }
  }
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

Hop Agent::hop(PeerId peer, const url_t* target) const {
  const Neighbour& neighbour = network_.peers.at(number(peer));
  Address next = neighbour.remote;
  Transport transport = neighbour.transport;
  if (const auto ip = target ? canonical_ip(view(target->url_host)) : std::nullopt) {
    const Address named{*ip,
                        mcptt::text::number<std::uint16_t>(view(target->url_port)).value_or(5060)};
    if (named.is_ipv6() == next.is_ipv6() && !named.is_wildcard()) {
      next = named;
      std::array<char, 8> word{};
      url_param(target->url_params, "transport", word.data(), word.size() - 1);
      if (mcptt::text::equal_ignoring_case(word.data(), "tcp")) transport = Transport::tcp;
      if (mcptt::text::equal_ignoring_case(word.data(), "udp")) transport = Transport::udp;
    }
  }
  const auto listener = std::find(network_.listen.begin(), network_.listen.end(), neighbour.local);
  return {
      fmt::format("sip:{};transport={}", next.str(), transport == Transport::tcp ? "tcp" : "udp"),
      {neighbour.local, neighbour.transport},
      listener_names_.at(listener - network_.listen.begin()).c_str()};
}

std::vector<PeerId> Agent::peers_at(const Address& source) const {
  std::vector<PeerId> found;
  for (std::size_t at = 0; at < network_.peers.size(); ++at) {
    const auto& peer = network_.peers[at];
    if (peer.remote == source) {
      found.insert(found.begin(), PeerId{at});
    } else if (peer.remote.host == source.host ||
               std::count(peer.accept_from.begin(), peer.accept_from.end(), source.host) != 0) {
      found.push_back(PeerId{at});
    }
  }
  return found;
}

std::string Agent::token() {
  // Sofia's own Call-IDs come from the clock, which restarts with the machine.
  std::array<std::uint64_t, 2> bits{};
  if (getrandom(bits.data(), sizeof bits, 0) != sizeof bits) {
    throw std::system_error(errno, std::generic_category(), "getrandom");
  }
  return fmt::format("{:016x}{:08x}", bits[0], bits[1] >> 32);
}

void Agent::trace(std::string text, const std::string& call_id, Severity severity) {
  events_.publish(
      {.severity = severity, .kind = "sip", .text = std::move(text), .call_id = call_id});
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
    if (owner) {
      owner->count_request((*incoming)->sip().sip_cseq->cs_seq,
                           (*incoming)->is_from(owner->peer()));
    }
    if (!admit(**incoming, owner.get(), in_dialog)) return;
    if (const auto handler = owner ? owner->handler() : handler_) handler(std::move(*incoming));
  });
  return 0;
}

Result<std::unique_ptr<signalling::Stack>> start_stack(Loop& loop, Network network,
                                                       Events& events) {
  try {
    return std::unique_ptr<signalling::Stack>(
        std::make_unique<Agent>(loop, std::move(network), events));
  } catch (const std::runtime_error& error) {
    return Error{error.what()};
  }
}

}  // namespace iwf::sip
