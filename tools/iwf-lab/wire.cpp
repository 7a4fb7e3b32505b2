#include "tools/iwf-lab/wire.hpp"

#include <fmt/core.h>

#include "tools/iwf-lab/facts.hpp"

namespace iwf::lab {

Result<std::unique_ptr<Wire>> Wire::open(Loop& loop, Ladder& ladder, const sip::Neighbour& peer,
                                         const mcptt::ResourcePriorities& priorities) {
  auto wire = std::make_unique<Wire>(ladder, peer.remote.host, priorities);
  if (peer.transport == Transport::tls) return Error{"the lab does not speak TLS"};
  if (peer.remote.host.empty()) return Error{"its address does not resolve"};
  const sip::Neighbour gateway{peer.local, peer.remote, peer.transport};
  auto stack = sip::start_stack(loop, {{peer.remote}, {gateway}, priorities}, *wire);
  if (!stack) return stack.error();
  wire->stack_ = std::move(*stack);
  return wire;
}

Wire::Wire(Ladder& ladder, std::string host, mcptt::ResourcePriorities priorities)
    : ladder_(ladder), host_(std::move(host)), priorities_(std::move(priorities)) {}

Arrival Wire::receive(std::unique_ptr<signalling::Incoming> incoming, std::string member,
                      bool in_dialog) {
  const auto& [method, headers, body] = incoming->request();
  std::string label(in_dialog && method == signalling::Method::invite ? "re-INVITE" : name(method));
  draw(Arrow::to_mcptt, member, label, headers, body);
  return {std::move(label), std::move(member), std::move(incoming)};
}

void Wire::reply(Arrival arrival, const signalling::Response& response) {
  arrival.incoming->reply(response);
  draw(Arrow::from_mcptt, arrival.member, response);
  if (arrival.request().method != signalling::Method::invite || !response.success()) return;
  const auto entry = unacknowledged_.insert(unacknowledged_.end(), std::move(arrival.incoming));
  (*entry)->follow(
      {.acknowledged = [this, entry, member = arrival.member](const mcptt::Body& body) {
        draw(Arrow::to_mcptt, member, "ACK", {}, body);
        unacknowledged_.erase(entry);
      }});
}

void Wire::inform(const Arrival& arrival, const signalling::Response& response) {
  arrival.incoming->reply(response);
  draw(Arrow::from_mcptt, arrival.member, response);
}

void Wire::cancel(signalling::Outgoing& invite) {
  invite.cancel();
  draw(Arrow::from_mcptt, "", "CANCEL", {}, {});
}

void Wire::draw_cancel(std::string_view member) {
  draw(Arrow::to_mcptt, member, "CANCEL", {}, {});
  draw(Arrow::from_mcptt, member, "487 Request Terminated", {}, {});
}

signalling::Outgoing* Wire::send(signalling::Leg* leg, const signalling::Route& route,
                                 const std::string& member, std::string_view label,
                                 const signalling::Request& request,
                                 signalling::ResponseHandler on_response) {
  const auto entry = sent_.emplace(sent_.end());
  auto handler = [this, entry, member, invite = request.method == signalling::Method::invite,
                  on_response = std::move(on_response)](const signalling::Response& response) {
    if (!response.local) draw(Arrow::to_mcptt, member, response);
    if (response.status < 200) return call_if_set(on_response, response);
    if (invite && response.success()) {
      (*entry)->ack();
      draw(Arrow::from_mcptt, member, "ACK", {}, {});
    }
    sent_.erase(entry);
    call_if_set(on_response, response);
  };
  *entry = leg ? leg->send(request, std::move(handler))
               : stack_->send(route, request, std::move(handler));
  draw(Arrow::from_mcptt, member, label, request.headers, request.body);
  return entry->get();
}

void Wire::draw(Arrow arrow, std::string_view member, const signalling::Response& response) {
  // The stack chooses the phrase of our own responses. The usual ones are known.
  auto shown = response;
  if (shown.phrase.empty() && shown.status == 180) shown.phrase = "Ringing";
  if (shown.phrase.empty() && shown.status == 200) shown.phrase = "OK";
  if (shown.phrase.empty() && shown.status == 403) shown.phrase = "Forbidden";
  draw(arrow, member, shown.describe(), response.headers, response.body);
}

void Wire::draw(Arrow arrow, std::string_view member, std::string_view label,
                const signalling::Headers& headers, const mcptt::Body& body) {
  std::vector<std::string> details;
  const auto facts = facts_of({.answer_mode = headers.answer_mode}, body);
  if (!facts.entries().empty()) details.push_back(facts.str());
  if (body.location && body.location->kind == mcptt::Location::Kind::request) {
    details.emplace_back("location request");
  }
  if (headers.priority)
    details.push_back("Resource-Priority: " + priorities_.of(*headers.priority));
  for (const auto& fault : {body.fault, body.location_fault}) {
    if (!fault.empty()) details.push_back("unreadable: " + fault);
  }
  ladder_.arrow(arrow, fmt::format("{}{}{}", member, member.empty() ? "" : ": ", label), details);
}

}  // namespace iwf::lab
