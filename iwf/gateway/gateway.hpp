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
    const GroupSettings* settings = nullptr;
    std::variant<participating::Group*, controlling::Group*> group;
  };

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
  participating::Role participating_;
  controlling::Role controlling_;
  private_calls::Role private_;
  affiliation::Owner owner_;
  affiliation::Client client_;
  location::Tracker tracker_;
  location::Responder responder_;
  std::map<radio::Channel, Route> routes_;
  std::vector<AdapterView> links_;
  std::uint64_t orders_ = 0;
  bool stopping_ = false;
};

}  // namespace iwf
