#include "tests/sip/two_stacks.hpp"

namespace iwf::test {

using signalling::longest_expiry;
using signalling::Method;

TEST_CASE_FIXTURE(TwoStacks, "when a NOTIFY overtakes the 200 then the dialog takes both") {
  signalling::Headers headers{.contact = signalling::Contact{"end"},
                              .presence_event = true,
                              .event_id = "7",
                              .expires = longest_expiry};
  auto near = caller->open_dialog(route, into(at_caller));
  auto sent = near->send({Method::subscribe, headers}, into(responses));
  const auto subscribe = next(at_callee);
  CHECK(subscribe->request().headers.expires == longest_expiry);
  CHECK(subscribe->request().headers.event_id == "7");
  const auto far = subscribe->open_dialog(PeerId{0}, into(at_callee));

  signalling::Request notify{Method::notify, headers};
  notify.headers.subscription = {signalling::SubscriptionState::Phase::pending, longest_expiry};
  auto told = far->send(notify, into(responses));
  const auto early = next(at_caller);
  CHECK(early->request().headers.subscription.value().expires == longest_expiry);
  early->reply({200});
  CHECK(final_response().status == 200);
  subscribe->reply({200, headers});
  CHECK(final_response().status == 200);

  sent = near->send({Method::subscribe, headers}, into(responses));
  next(at_callee)->reply({200, headers});
  CHECK(final_response().status == 200);

  near.reset();
  bool hinted = false;
  caller->on_unknown_dialog = [&](PeerId /*peer*/) { hinted = true; };
  told = far->send(notify, into(responses));
  CHECK(final_response().status == 481);
  CHECK(hinted);
}

TEST_CASE_FIXTURE(TwoStacks, "when PUBLISH is sent then its tags cross, or its event gets 489") {
  auto sent = caller->send(route, {Method::publish}, into(responses));
  CHECK(final_response().status == 489);
  sent = caller->send(route, {Method::publish, {.presence_event = true, .if_match = "old"}},
                      into(responses));
  const auto publish = next(at_callee);
  CHECK(publish->request().headers.if_match == "old");
  publish->reply({423, {.min_expires = longest_expiry, .entity_tag = "new"}});
  const auto response = final_response();
  CHECK(response.headers.min_expires == longest_expiry);
  CHECK(response.headers.entity_tag == "new");
}

}  // namespace iwf::test
