#pragma once

#include "iwf/affiliation/client.hpp"
#include "iwf/affiliation/owner.hpp"
#include "iwf/base/overview.hpp"
#include "iwf/controlling/role.hpp"
#include "iwf/gateway/admission.hpp"
#include "iwf/gateway/kept_stack.hpp"
#include "iwf/location/responder.hpp"
#include "iwf/participating/role.hpp"
#include "iwf/private_calls/role.hpp"

namespace iwf {

/// The gateway without its I/O: hands each radio event and SIP request to the role of its group.
class Gateway final : public Overview, public Controls {
 public:
  /// What stands between it and the world.
  struct Outside {
    Scheduler& scheduler;
    signalling::Stack& stack;
    MediaPlane& media;
    radio::Radios& radios;
    Events& events;
    /// With none, nothing is kept.
    Store* store = nullptr;
  };

  Gateway(const Settings& settings, const Outside& outside, std::uint64_t seed);
  ~Gateway() override;

  /// Takes up what was stored, before anything else has happened.
  void restore(const Records& records);
  void on_radio(const radio::Input& input);
  void on_sign(radio::Channel channel, const Sign& sign);
  /// Ends the calls, and refuses new work. The stored states stay as they are.
  void shut_down();
  /// No dialog is left, nor any BYE, CANCEL or commit under way.
  bool quiet() const { return sessions_.size() == 0 && keeper_.quiet(); }

  Result<CancelReceipt> cancel(const CancelOrder& order) override;
  Result<std::size_t> release(const ReleaseOrder& order) override;
  void drain(bool on) override;
  bool draining() const override { return draining_; }

  /// Whether the group on this channel can go without the loss of anything but a silent chat call.
  bool is_at_rest(radio::Channel channel) const;
  bool has_incident(radio::Channel channel) const;
  const Roster& roster() const { return roster_; }
  /// They have changed in place, as far as merge() allows.
  void follow_settings();

  std::vector<IncidentView> incidents() const override;
  std::string name_of(const McpttId& user) const override;
  std::vector<AdapterView> adapters() const override { return links_; }
  std::vector<GroupView> groups() const override;
  std::vector<RadioView> radios() const override { return roster_.view(); }
  std::vector<CallView> calls() const override;
  std::vector<PositionView> positions() const override { return tracker_.positions().view(); }
  std::vector<AlarmView> alarms() const override;
  std::vector<PeerView> peers() const override { return outer_stack_.peers(); }
  /// For what is wrong outside the gateway's sight.
  Alarms& alarm_board() { return alarms_; }
  void note_overload(const std::string& cause) { admission_.note_refusal(cause); }
  std::vector<Count> counts() const override { return services_.media.counts(); }
  std::vector<Spread> spreads() const override { return services_.media.spreads(); }
  std::size_t dialogs() const override { return sessions_.size(); }

 private:
  struct Route {
    /// The group's own copy, which stays where it is over a reload.
    GroupSettings settings;
    std::variant<participating::Group*, controlling::Group*> group;
    McpttId talker;

    template <typename Visitor>
    auto visit(const Visitor& visitor) const {
      return std::visit([&](auto* one) { return visitor(*one); }, group);
    }
    std::optional<Priority> engagement() const {
      return visit([](const auto& one) { return one.engagement(); });
    }
  };

  // gateway_settings.cpp: which groups there are.
  void add_group(const GroupSettings& settings);
  void remove_group(radio::Channel channel);
  void place_restored();

  // gateway_operator.cpp: draining.
  bool is_drained(radio::Channel channel) const;
  bool is_drained(const signalling::Request& invite);

  void on_link(const radio::LinkState& link);
  void on_radio_request(const radio::Request& request);
  /// Why not, if the request was not handed on.
  std::optional<std::string> hand_to_group(const radio::Request& request);
  std::optional<std::string> hand_to_line(const radio::Request& request);
  void on_sip_request(std::unique_ptr<signalling::Incoming> incoming);
  void move_alert(radio::Channel channel, RadioId radio, const Position& position);
  void follow_restored();

  signalling::Stack& outer_stack_;
  Alarms alarms_;
  Keeper keeper_;
  KeptStack stack_;
  Directory directory_;
  Roster roster_;
  signalling::Sessions sessions_;
  Services services_;
  Admission admission_;
  std::map<radio::Channel, Route> routes_;
  participating::Role participating_;
  controlling::Role controlling_;
  private_calls::Role private_;
  affiliation::Owner owner_;
  affiliation::Client client_;
  location::Tracker tracker_;
  location::Responder responder_;
  /// What was stored for groups that the configuration does not have.
  Records unplaced_;
  std::vector<AdapterView> links_;
  std::uint64_t orders_ = 0;
  bool draining_ = false;
  bool stopping_ = false;
};

/// As alarms name a private line.
std::string line_name(RadioId radio, const McpttId& user);

}  // namespace iwf
