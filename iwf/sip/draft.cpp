#include "iwf/sip/draft.hpp"

#include "iwf/sip/agent.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

void add_line(std::string& lines, const void* header) {
  const auto* const generic = static_cast<const msg_header_t*>(header);
  const std::size_t at = lines.size();
  const auto size = std::max<issize_t>(msg_header_e(nullptr, 0, generic, MSG_DO_CANONIC), 0);
  lines.resize(at + size);
  msg_header_e(&lines[at], size + 1, generic, MSG_DO_CANONIC);
}

std::string_view via_name(Transport transport) {
  return transport == Transport::udp ? "UDP" : transport == Transport::tcp ? "TCP" : "TLS";
}

}  // namespace

Envelope Envelope::outside_dialog(std::string_view from, const std::string& to,
                                  std::string_view call_id) {
  return {to, mcptt::text::join("From: <", from, ">;tag=", Agent::token(), "\r\nTo: <", to,
                                ">\r\nCall-ID: ", call_id, "\r\n")};
}

Envelope Envelope::of(nta_agent_t* agent, nta_leg_t* leg) {
  const OwnedMessage sample = sample_request(agent, leg);
  if (!sample) return {};
  const sip_t& sip = *sip_object(sample.get());
  Envelope envelope{
      std::string(view(url_as_string(msg_home(sample.get()), sip.sip_request->rq_url)))};
  for (const auto* route = sip.sip_route; route; route = route->r_next) {
    add_line(envelope.lines, route);
  }
  add_line(envelope.lines, sip.sip_from);
  add_line(envelope.lines, sip.sip_to);
  add_line(envelope.lines, sip.sip_call_id);
  envelope.lines.shrink_to_fit();
  return envelope;
}

RequestText Draft::write(const Envelope& envelope, std::uint32_t sequence, const LocalEnd& local,
                         const mcptt::ResourcePriorities& priorities, std::string_view more) const {
  HeaderText head;
  const auto put = [&](const auto&... pieces) { (head.append(std::string_view(pieces)), ...); };
  put(name(method_), " ", envelope.uri, " SIP/2.0\r\nVia: SIP/2.0/", via_name(local.transport), " ",
      local.text, local.transport == Transport::udp ? ";rport" : "", ";branch=z9hG4bK",
      Agent::token(), "\r\nMax-Forwards: 70\r\n", envelope.lines,
      "CSeq: ", fmt::format_int(sequence).c_str(), " ", name(method_), "\r\n");
  std::size_t understood = head.size();
  write_headers(head, method_, headers_, local, priorities);
  // A CANCEL repeats its INVITE's Accept-Contact (RFC 3841 5).
  if (method_ == signalling::Method::invite && (headers_.accepts_mcptt || headers_.accepts_icsi)) {
    understood = head.size();
  }
  put(more);
  if (!body_.type.empty()) put("Content-Type: ", body_.type, "\r\n");
  put("Content-Length: ", fmt::format_int(body_.content.size()).c_str(), "\r\n\r\n");
  return {mcptt::text::join(std::string_view(head.data(), head.size()), body_.content), understood};
}

OwnedMessage RequestText::message(const msg_mclass_t* grammar) const {
  const auto head =
      mcptt::text::join(std::string_view(bytes).substr(0, understood), "Content-Length: 0\r\n\r\n");
  OwnedMessage message(msg_make(grammar, MSG_DO_CANONIC, head.data(), std::ssize(head)));
  const sip_t* const sip = sip_object(message.get());
  if (!sip || !sip->sip_request || !sip->sip_via || sip->sip_error) return nullptr;
  auto* const copy =
      static_cast<char*>(su_alloc(msg_home(message.get()), static_cast<isize_t>(bytes.size())));
  if (!copy) return nullptr;

  // Sofia prints only the headers that have no text yet. The first two get their own lines, since
  // it writes Via anew for a request that is too large for UDP. The third gets all the rest.
  std::string_view text(copy, bytes.copy(copy, bytes.size()));
  int place = 0;
  for (msg_header_t* header = *msg_chain_head(message.get()); header; header = header->sh_succ) {
    const std::size_t size = ++place <= 2 ? text.find('\n') + 1 : text.size();
    header->sh_data = text.data();
    header->sh_len = static_cast<usize_t>(size);
    text.remove_prefix(size);
  }
  return message;
}

}  // namespace iwf::sip
