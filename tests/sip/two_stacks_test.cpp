#include "tests/sip/two_stacks.hpp"

#include "mcptt/media_description.hpp"

namespace iwf::test {
namespace {

using signalling::Method;
using signalling::Request;
using signalling::Response;

const signalling::Headers with_contact{.contact = signalling::Contact{"end"}};
const Request first_invite{Method::invite, with_contact};

/// A confirmed dialog between the two stacks.
struct CallBetween : TwoStacks {
  explicit CallBetween(Transport transport) : TwoStacks(transport) {
    near = caller->open_dialog(route, into(at_caller));
    const auto sent = near->send(first_invite, into(responses));
    const auto received = next(at_callee);
    far = received->open_dialog(PeerId{0}, into(at_callee));
    complete(*sent, *received);
  }

  void complete(signalling::Outgoing& sent, signalling::Incoming& received) {
    bool acknowledged = false;
    received.follow({.acknowledged = [&](const mcptt::Body&) { acknowledged = true; }});
    received.reply({200, with_contact});
    REQUIRE(final_response().status == 200);
    sent.ack();
    await([&] { return acknowledged; });
  }

  std::unique_ptr<signalling::Leg> near;
  std::unique_ptr<signalling::Leg> far;
};

Transport each_transport() {
  auto transport = Transport::udp;
  SUBCASE("UDP") {}
  SUBCASE("TCP") {
    transport = Transport::tcp;
  }
  return transport;
}

TEST_CASE("when a request has every header and body part then each one arrives") {
  TwoStacks two(each_transport());
  Request request{Method::message, signalling::service_headers(two.route.from)};
  request.headers.contact = {"focus", true};
  request.headers.priority = Priority::emergency;
  request.headers.supported = {.timer = true, .reliable = true};
  request.headers.required = {.resource_priority = true};
  request.headers.session_expires = {120s, signalling::SessionExpires::Refresher::uac};
  request.headers.min_session_interval = 90s;
  request.headers.receives_info = true;
  request.headers.info_package = true;
  request.body.sdp = mcptt::write_media({.speech = {"127.0.0.1", 4000, 4001}});
  request.body.info = {.calling_user = *McpttId::parse("sip:1001@a.example"), .alert = true};
  request.body.location = {.position = *Position::from_degrees(51.5, -0.1)};
  const auto sent = two.caller->send(two.route, request, into(two.responses));

  const auto received = two.next(two.at_callee);
  const auto& headers = received->request().headers;
  const auto& body = received->request().body;
  CHECK(received->target() == two.route.to);
  CHECK(received->call_id() == sent->call_id());
  CHECK(headers.asserted_identity == two.route.from);
  CHECK((headers.accepts_mcptt && headers.accepts_icsi));
  CHECK((headers.contact && headers.contact->focus && headers.contact->user == "focus"));
  CHECK(headers.priority == Priority::emergency);
  CHECK((headers.supported.timer && headers.supported.reliable));
  CHECK(headers.required.resource_priority);
  CHECK((headers.session_expires && headers.session_expires->interval == 120s));
  CHECK(headers.min_session_interval == 90s);
  CHECK((headers.receives_info && headers.info_package));
  CHECK(headers.allows_update == true);
  CHECK(body.sdp == request.body.sdp);
  CHECK(body.info == request.body.info);
  CHECK((body.location && body.location->position == request.body.location->position));
}

TEST_CASE("when a request is refused then the warning and the body come back") {
  TwoStacks two(each_transport());
  const auto sent = two.caller->send(two.route, {Method::message}, into(two.responses));
  auto refusal = signalling::refusal(403, mcptt::WarningCode::invalid_combination);
  refusal.headers.retry_after = 7s;
  refusal.body.info = {.imminent_peril = true};
  two.next(two.at_callee)->reply(refusal);

  const auto response = two.final_response();
  CHECK(response.status == 403);
  CHECK_FALSE(response.local);
  CHECK(response.headers.warns(mcptt::WarningCode::invalid_combination));
  CHECK(response.headers.retry_after == 7s);
  CHECK(response.body.info == refusal.body.info);
}

TEST_CASE("when a dialog stands then both ends can send re-INVITE, UPDATE, INFO and BYE") {
  CallBetween call(each_transport());
  for (const bool from_caller : {true, false}) {
    auto& leg = from_caller ? *call.near : *call.far;
    auto& arrivals = from_caller ? call.at_callee : call.at_caller;
    const auto again = leg.send(first_invite, into(call.responses));
    call.complete(*again, *call.next(arrivals));
    for (const auto method : {Method::update, Method::info, Method::bye}) {
      const auto sent = leg.send({method}, into(call.responses));
      const auto received = call.next(arrivals);
      CHECK(received->request().method == method);
      CHECK(received->call_id() == leg.call_id());
      received->reply({200});
      CHECK(call.final_response().status == 200);
    }
  }
}

TEST_CASE("when the other end has dropped the dialog then a request in it gets 481") {
  CallBetween call(each_transport());
  call.far.reset();
  const auto sent = call.near->send(first_invite, into(call.responses));
  CHECK(call.final_response().status == 481);
  CHECK(call.at_callee.empty());
}

TEST_CASE("when an INVITE is cancelled then it ends with 487 and the callee is told") {
  TwoStacks two(each_transport());
  const auto leg = two.caller->open_dialog(two.route, into(two.at_caller));
  const auto sent = leg->send(first_invite, into(two.responses));
  const auto received = two.next(two.at_callee);
  bool cancelled = false;
  received->follow({.cancelled = [&] { cancelled = true; }});
  sent->cancel();
  CHECK(two.final_response().status == 487);
  two.await([&] { return cancelled; });
}

TEST_CASE("when an INVITE is not answered at once then 100 lets its CANCEL go without delay") {
  TwoStacks two(Transport::tcp);
  const auto leg = two.caller->open_dialog(two.route, into(two.at_caller));
  const auto sent = leg->send(first_invite, into(two.responses));
  const auto received = two.next(two.at_callee);
  sent->cancel();
  // TCP keeps the order: the 100 comes within one round trip, and the 487 within the next.
  Responses probes;
  for (int trip = 0; trip < 2; ++trip) {
    const auto probe = two.caller->send(two.route, {Method::options}, into(probes));
    two.next(probes);
  }
  REQUIRE_FALSE(two.responses.empty());
  CHECK(two.responses.back().status == 487);
}

TEST_CASE("when a provisional response is reliable then it gets its PRACK and the call goes on") {
  TwoStacks two(each_transport());
  Request request = first_invite;
  request.headers.supported.reliable = true;
  const auto near = two.caller->open_dialog(two.route, into(two.at_caller));
  const auto sent = near->send(request, into(two.responses));
  const auto received = two.next(two.at_callee);
  const auto far = received->open_dialog(PeerId{0}, into(two.at_callee));
  bool provisional = false;
  bool acknowledged = false;
  received->follow({.acknowledged = [&](const mcptt::Body&) { acknowledged = true; },
                    .provisional_acknowledged = [&] { provisional = true; }});
  Response progress{183, with_contact};
  progress.headers.required.reliable = true;
  received->reply(progress);
  two.await([&] { return provisional; });

  received->reply({200, with_contact});
  CHECK(two.final_response().status == 200);
  sent->ack();
  two.await([&] { return acknowledged; });
  CHECK(two.at_callee.empty());
}

TEST_CASE("when OPTIONS comes then the stack answers it by itself") {
  TwoStacks two(each_transport());
  const auto sent = two.caller->send(two.route, {Method::options}, into(two.responses));
  CHECK(two.final_response().status == 200);
  CHECK(two.at_callee.empty());
}

TEST_CASE("when a request is dropped unanswered then it gets 500") {
  TwoStacks two;
  const auto sent = two.caller->send(two.route, {Method::message}, into(two.responses));
  two.next(two.at_callee);
  CHECK(two.final_response().status == 500);
}

TEST_CASE("when the peer is not listening then the failure is local and transient") {
  TwoStacks two(each_transport());
  two.callee.reset();
  const auto sent = two.caller->send(two.route, {Method::message}, into(two.responses));
  const auto response = two.final_response();
  CHECK(response.local);
  CHECK(response.transient());
}

TEST_CASE("when there are two listeners then a request leaves from the peer's own") {
  // The callee takes SIP from 127.0.0.1 alone, and would answer 403 to the other.
  TwoStacks two(each_transport(), "127.0.0.1", {"127.0.0.2"});
  const auto sent = two.caller->send(two.route, {Method::options}, into(two.responses));
  CHECK(two.final_response().status == 200);
}

TEST_CASE("when the peers are on IPv6 then requests cross" *
          doctest::skip(!bind_socket({"::1", 0}, SOCK_DGRAM))) {
  TwoStacks two(each_transport(), "::1");
  const auto sent = two.caller->send(two.route, {Method::options}, into(two.responses));
  CHECK(two.final_response().status == 200);
}

}  // namespace
}  // namespace iwf::test
