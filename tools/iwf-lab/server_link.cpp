// The floor server of a group homed at a peer. Its parties are the gateway and the scenario's
// users.
#include "mcptt/floor_server.hpp"
#include "tools/iwf-lab/media_link.hpp"

namespace iwf::lab {
namespace {

class ServerLink final : public MediaLink {
 public:
  ServerLink(const Stage& stage, MediaPorts ports, Ear& ear)
      : MediaLink(stage, std::move(ports), ear, "") {
    act(server_.join(users, {.local = true}, std::nullopt, now()));
  }

  void ask(const std::string& user) override {
    turn_ = Turn::asked;
    // It waits, since a radio's held speech may still be coming after its release.
    act(server_.receive(users, {.kind = Kind::request}, {.user = user, .waits = true}, now()));
  }

  void speak(const radio::Pcm& pcm) override {
    MediaLink::speak(pcm);
    act(server_.heard(users, now()));
  }

  void release() override { act(server_.receive(users, {.kind = Kind::release}, {}, now())); }

 private:
  using Server = mcptt::FloorServer;
  using Kind = mcptt::FloorMessage::Kind;
  static constexpr Server::Party users = 0;
  static constexpr Server::Party gateway = 1;

  void on_connect(const std::string& caller) override {
    const auto& options = ports().theirs().floor.value().options;
    std::optional<Server::Claim> implicit;
    if (options.implicit_request) implicit = {caller, priority_};
    server_.set_call(priority_, broadcast_ != Broadcast::none);
    act(server_.join(
        gateway, {options.queueing, options.priority.value_or(0), broadcast_ == Broadcast::ours},
        implicit, now()));
  }

  void on_floor(const mcptt::FloorMessage& message) override {
    const auto rank = mcptt::indicated_priority(message.indicator.value_or(0));
    act(server_.receive(gateway, message, {message.user, rank}, now()));
  }

  void on_speech() override { act(server_.heard(gateway, now())); }

  void act(const Server::Outputs& outputs) {
    const Overloaded perform{[&](const Server::Send& output) {
                               if (output.to == gateway) send(output.message);
                             },
                             [&](const Server::Began& began) {
                               if (began.party == gateway) return listen_to(began.claim.user);
                               turn_ = Turn::granted;
                             },
                             [&](const Server::Ended& ended) {
                               if (ended.party == gateway) return stop_listening();
                               turn_ = Turn::none;
                               refusal_ = ended.why;
                             }};
    for (const auto& output : outputs) std::visit(perform, output);
    wake_at(server_.deadline(), [this] { act(server_.expire(now())); });
  }

  Server server_{{.talk_limit = {}}, header_.ssrc};
};

}  // namespace

std::unique_ptr<MediaLink> server_link(const Stage& stage, MediaPorts ports, Ear& ear) {
  return std::make_unique<ServerLink>(stage, std::move(ports), ear);
}

}  // namespace iwf::lab
