#pragma once

#include "iwf/speech/codec.hpp"
#include "mcptt/floor_message.hpp"
#include "mcptt/rtp.hpp"
#include "tools/iwf-lab/ear.hpp"
#include "tools/iwf-lab/media_ports.hpp"

namespace iwf::lab {

/// The RTP and floor messages of one call. A subclass is its floor server or floor participant.
class MediaLink : Pinned {
 public:
  enum class Turn { none, asked, granted };

  /// `prefix` goes before the label of each arrow.
  MediaLink(const Stage& stage, MediaPorts ports, Ear& ear, std::string prefix);
  virtual ~MediaLink();

  MediaPorts& ports() { return ports_; }
  /// After each offer and answer. `caller` is the user of the gateway's offer, if it made one.
  void connect(const std::string& caller, Priority priority);
  /// Before connect(). In a broadcast that is `ours`, the gateway only listens.
  void set_broadcast(bool ours) { broadcast_ = ours ? Broadcast::ours : Broadcast::theirs; }
  bool connected() const { return floor_watch_ != nullptr; }

  virtual void ask(const std::string& user) = 0;
  Turn turn() const { return turn_; }
  /// Why the turn went back to none.
  const std::string& refusal() const { return refusal_; }
  /// The latest request got a Floor Deny, or the server had said that none may be made.
  bool denied() const { return denied_; }
  /// Begins a transmission, once the turn is granted.
  void begin_speech(Duration length, const std::string& user);
  virtual void speak(const radio::Pcm& pcm);
  virtual void release() = 0;

 protected:
  enum class Broadcast { none, ours, theirs };

  virtual void on_connect(const std::string& caller) = 0;
  virtual void on_floor(const mcptt::FloorMessage& message) = 0;
  virtual void on_speech() {}

  Time now() const { return stage_.loop.scheduler().now(); }
  void send(mcptt::FloorMessage message);
  void listen_to(std::string user);
  void stop_listening() { ear_.end(); }
  /// Calls the action at that time, in place of any earlier one.
  void wake_at(std::optional<Time> due, std::function<void()> action);

  Turn turn_ = Turn::none;
  std::string refusal_;
  bool denied_ = false;
  Priority priority_ = Priority::normal;
  Broadcast broadcast_ = Broadcast::none;
  mcptt::RtpHeader header_;

 private:
  void on_readable();
  void read_speech();
  void draw(Arrow arrow, const mcptt::FloorMessage& message);

  Stage stage_;
  MediaPorts ports_;
  Ear& ear_;
  std::string prefix_;
  std::optional<speech::Encoder> encoder_;
  std::optional<speech::Decoder> decoder_;
  std::optional<std::uint16_t> last_sequence_;
  Time spoke_at_ = now();
  std::string last_drawn_;
  Timer timer_{stage_.loop.scheduler()};
  std::unique_ptr<Loop::Watch> speech_watch_;
  std::unique_ptr<Loop::Watch> floor_watch_;
};

/// For the controlling function of a call.
std::unique_ptr<MediaLink> server_link(const Stage& stage, MediaPorts ports, Ear& ear);
/// For a participant in a call that the gateway controls.
std::unique_ptr<MediaLink> member_link(const Stage& stage, MediaPorts ports, Ear& ear,
                                       std::string prefix);

}  // namespace iwf::lab
