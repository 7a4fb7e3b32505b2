// The floor participant of a member or a user, in a call that the gateway controls.
#include "mcptt/floor_participant.hpp"
#include "tools/iwf-lab/media_link.hpp"

namespace iwf::lab {
namespace {

class MemberLink final : public MediaLink {
 public:
  using MediaLink::MediaLink;

  void ask(const std::string& user) override {
    turn_ = Turn::asked;
    act(floor_.request({user, 0, mcptt::floor_indicator(priority_, false)}, now()));
    denied_ = turn_ == Turn::none;
  }

  void release() override {
    turn_ = Turn::none;
    act(floor_.release(now()));
  }

 private:
  using Participant = mcptt::FloorParticipant;

  void on_connect(const std::string& /*caller*/) override {}
  void on_floor(const mcptt::FloorMessage& message) override {
    if (message.kind == mcptt::FloorMessage::Kind::deny) denied_ = true;
    act(floor_.receive(message, now()));
  }

  void act(const Participant::Outputs& outputs) {
    const Overloaded perform{[&](const mcptt::FloorMessage& message) { send(message); },
                             [&](const Participant::Granted& granted) {
                               stop_listening();
                               header_.ssrc = granted.ssrc.value_or(header_.ssrc);
                               turn_ = Turn::granted;
                             },
                             [&](const Participant::Lost& lost) {
                               turn_ = Turn::none;
                               refusal_ = lost.why;
                             },
                             [&](const Participant::Taken& taken) { listen_to(taken.user); },
                             [&](const Participant::Idle&) { stop_listening(); }};
    for (const auto& output : outputs) std::visit(perform, output);
    wake_at(floor_.deadline(), [this] { act(floor_.expire(now())); });
  }

  Participant floor_{mcptt::FloorTimers{}};
};

}  // namespace

std::unique_ptr<MediaLink> member_link(const Stage& stage, MediaPorts ports, Ear& ear,
                                       std::string prefix) {
  return std::make_unique<MemberLink>(stage, std::move(ports), ear, std::move(prefix));
}

}  // namespace iwf::lab
