#pragma once

#include <doctest/doctest.h>

#include "iwf/gateway/gateway.hpp"
#include "tests/support/fake_stack.hpp"
#include "tests/support/virtual_time.hpp"

namespace iwf::test {

using mcptt::Info;
using radio::Action;
using signalling::Method;
using signalling::Request;
using signalling::Response;
using SentPtr = std::shared_ptr<Sent>;
using GivenPtr = std::shared_ptr<Given>;
using DialogPtr = std::shared_ptr<FakeDialog>;

constexpr Priority normal = Priority::normal;
constexpr Priority peril = Priority::imminent_peril;
constexpr Priority emergency = Priority::emergency;

/// Talkgroups of the two groups that are homed at the peer: prearranged, and chat.
constexpr unsigned fire = 101;
constexpr unsigned ops = 102;

McpttId user(const std::string& name);  ///< At the peer.
McpttId radio_id(unsigned radio);
McpttId gateway_id();
Position somewhere(double latitude = 48);
/// An offer or answer of the peer.
mcptt::Sdp peer_sdp();
Response with_info(int status, const Info& info);
Response time_out();
/// One peer, radios 1000 to 1999, and the groups above.
Settings usual_settings();

/// The whole gateway in virtual time, between scripted radios and a scripted peer.
class Rig : radio::Radios, Events {
 public:
  explicit Rig(Settings chosen = usual_settings(), Store* store = nullptr);

  /// Only a reload may change them.
  Settings settings;
  VirtualTime time;
  FakeStack stack;
  FakePorts ports;
  std::vector<Event> log;
  /// What the radios were told, oldest first. The functions below take from it.
  std::vector<std::pair<radio::Channel, radio::Indication>> told;
  /// The talkgroup that the functions below are about.
  unsigned talkgroup = fire;
  Gateway gateway;

  // The radios.
  void ask(unsigned radio, radio::Request request);
  void ask(unsigned radio, Action action) { ask(radio, {.action = action}); }
  void key(unsigned radio, Priority priority = normal, bool alert = false) {
    ask(radio, {.priority = priority, .alert = alert});
  }
  template <typename Kind>
  std::vector<Kind> take() {
    std::vector<Kind> found;
    std::erase_if(told, [&](const auto& entry) {
      const auto* one = std::get_if<Kind>(&entry.second);
      if (one) found.push_back(*one);
      return one != nullptr;
    });
    return found;
  }
  /// The results since the last look, such as "1001 ptt accepted, 1002 alert refused".
  std::string results();
  /// The priorities announced since the last look, such as "emergency normal".
  std::string priorities();
  /// The alerts announced since the last look, such as "+alice -alice".
  std::string alerts();

  // The peer.
  /// The oldest unseen request, which must have this method.
  SentPtr next(Method method);
  bool silent() const { return stack.sent.empty(); }
  void accept(const SentPtr& request, Response response = {});
  SentPtr accept_next(Method method = Method::invite);
  /// A radio keys up and the peer accepts. Forgets what the radios were told.
  DialogPtr call(unsigned radio, Priority priority = normal, bool alert = false);
  /// Sends a re-INVITE, and acknowledges a 2xx.
  GivenPtr reinvite(const DialogPtr& dialog, const Info& info);
  void hang_up(const DialogPtr& dialog);
  /// As the controlling function: fills in the gateway's ID, Alice and the group.
  Info from_home(Info info) const;
  GivenPtr invite_from_home(const Info& info = {});
  GivenPtr notify(const Info& info);

  // The operator.
  GroupId group_id() const { return group().id; }
  GroupView group() const;
  RadioView radio(unsigned number) const;

 private:
  void tell(radio::Channel channel, radio::Indication indication) override {
    told.emplace_back(channel, std::move(indication));
  }
  void publish(const Event& event) override { log.push_back(event); }
};

}  // namespace iwf::test

namespace doctest {
template <>
struct StringMaker<std::string_view> {
  static String convert(std::string_view text) { return std::string(text).c_str(); }
};
template <>
struct StringMaker<std::string> {
  static String convert(const std::string& text) { return text.c_str(); }
};
}  // namespace doctest
