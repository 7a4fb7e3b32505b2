#include "tests/bridge/site.hpp"

#include <fmt/format.h>

#include <cmath>

namespace iwf::test {
namespace {

const radio::Channel the_channel{{}, Talkgroup{fire}};

radio::Pcm tone() {
  radio::Pcm pcm{};
  for (std::size_t at = 0; at < pcm.size(); ++at) {
    pcm.at(at) = static_cast<std::int16_t>(9000 * std::sin(static_cast<double>(at) * M_PI / 4));
  }
  return pcm;
}

Settings site_settings(bool local, Duration hold) {
  Settings settings = usual_settings();
  settings.timers.speech_hold = hold;
  if (local) settings.groups[0].home.reset();
  for (const char* name : {"alice", "bob", "carol"}) {
    settings.users.push_back({user(name)});
    settings.groups[0].members.push_back(user(name));
  }
  return settings;
}

}  // namespace

FarEnd::FarEnd(Site& site, bridge::LegId id, const std::string& name, bool invited)
    : site_(site), id_(id) {
  terms.ours = terms.theirs = *mcptt::read_media(peer_sdp());
  terms.user = name == "radio" ? radio_id(1001) : user(name);
  site.bridge.open(id, {{}, the_channel, normal, invited}, *this);
}

FarEnd::~FarEnd() {
  site_.bridge.close(id_);
}

void FarEnd::connect() {
  site_.bridge.connect(id_, terms);
  site_.time.advance(0s);
}

void FarEnd::say(const FloorMessage& message) {
  site_.bridge.receive(id_, bridge::Port::floor, encode_floor(message));
  site_.time.advance(0s);
}

void FarEnd::talk(std::size_t packets, std::size_t frames_each, std::optional<std::uint8_t> asks) {
  for (; packets > 0; --packets) {
    for (std::size_t at = 0; at < frames_each; ++at) spoken.push_back(encoder_.encode(tone(), 8));
    bridge::Speech speech(0, header_, std::span(spoken).last(frames_each));
    const auto datagram = speech.packed(terms.ours.speech.octet_aligned);
    encode_rtp_header(header_, datagram.first<12>());
    if (asks) datagram[12] = static_cast<std::uint8_t>((datagram[12] & 0x0FU) | *asks << 4U);
    site_.bridge.receive(id_, bridge::Port::speech, datagram);
    ++header_.sequence;
    header_.timestamp += static_cast<std::uint32_t>(320 * frames_each);
    site_.time.advance(20ms * frames_each);
  }
}

void FarEnd::put(const mcptt::AmrFrame& frame, int ahead) {
  mcptt::RtpHeader header = header_;
  header.sequence = static_cast<std::uint16_t>(header.sequence + ahead);
  header.timestamp += static_cast<std::uint32_t>(320 * ahead);
  bridge::Speech speech(0, header, {&frame, 1});
  const auto datagram = speech.packed(terms.ours.speech.octet_aligned);
  encode_rtp_header(header, datagram.first<12>());
  site_.bridge.receive(id_, bridge::Port::speech, datagram);
  ++header_.sequence;
  header_.timestamp += 320;
}

void FarEnd::send(bridge::Port port, bridge::Bytes datagram) {
  if (port == bridge::Port::reports) ++reports;
  if (port == bridge::Port::floor) floor.push_back(mcptt::decode_floor(datagram).at(0));
  if (port != bridge::Port::speech) return;
  const auto packet = mcptt::decode_rtp(datagram).value();
  const auto payload = mcptt::unpack_amr(packet.payload, terms.ours.speech.octet_aligned).value();
  headers.push_back(packet.header);
  frames.insert(frames.end(), payload.frames().begin(), payload.frames().end());
}

std::string FarEnd::heard() {
  constexpr std::array names{"request", "granted", "taken", "deny",  "release", "idle",
                             "revoke",  "",        "where", "queue", "ack"};
  std::vector<std::string> list;
  for (const auto& message : std::exchange(floor, {})) {
    list.emplace_back(names.at(static_cast<std::size_t>(message.kind)));
  }
  return fmt::format("{}", fmt::join(list, " "));
}

Site::Site(bool local, Duration hold)
    : settings(site_settings(local, hold)),
      context{settings,
              time.scheduler,
              *this,
              *this,
              counters,
              [this](radio::Channel, const Sign& sign) {
                if (!std::holds_alternative<sign::Talking>(sign)) signs.push_back(sign);
              },
              [this](AdapterId) { return signals_open; }},
      bridges(context),
      bridge(*bridges.at(the_channel)) {}

FarEnd& Site::far(const std::string& name, bool invited) {
  return ends_.emplace_back(*this, ++serials_, name, invited);
}

FarEnd& Site::connected(const std::string& name) {
  FarEnd& end = far(name);
  end.connect();
  end.floor.clear();
  return end;
}

void Site::hang_up(const FarEnd& end) {
  ends_.remove_if([&](const FarEnd& one) { return &one == &end; });
  time.advance(0s);
}

std::uint64_t Site::key(unsigned radio, Priority priority) {
  bridges.on_radio(radio::Request{
      .channel = the_channel, .radio = RadioId{radio}, .priority = priority, .serial = ++serials_});
  bridge.on_cue(cue::Identity{serials_, radio_id(radio)});
  return serials_;
}

void Site::admit(std::uint64_t serial, Priority rank, bool allowed) {
  bridge.on_cue(cue::Admission{serial, allowed, rank});
  time.advance(0s);
}

void Site::talk(unsigned radio, std::size_t frames, bool loud) {
  for (; frames > 0; --frames) {
    bridges.on_radio(radio::Voice{the_channel, RadioId{radio}, loud ? tone() : radio::Pcm{}});
    time.advance(20ms);
  }
}

void Site::release(unsigned radio) {
  bridges.on_radio(radio::Release{the_channel, RadioId{radio}});
  time.advance(0s);
}

void Site::tell(radio::Channel /*channel*/, radio::Indication indication) {
  if (const auto* talker = std::get_if<radio::Talker>(&indication)) last_ticket = talker->ticket;
  told_.push_back(std::move(indication));
}

std::string Site::told() {
  std::vector<std::string> list;
  std::size_t frames = 0;
  for (const auto& indication : std::exchange(told_, {})) {
    if (std::holds_alternative<radio::Speech>(indication)) {
      if (frames++ > 0) list.pop_back();
      list.push_back(fmt::format("{} frames", frames));
      continue;
    }
    frames = 0;
    if (const auto* floor = std::get_if<radio::FloorChange>(&indication)) {
      list.push_back(fmt::format("{}{}", floor->granted ? '+' : '-', number(floor->radio)));
    } else if (const auto* talker = std::get_if<radio::Talker>(&indication)) {
      list.push_back(fmt::format("talker {}", talker->user.empty() ? "?" : talker->user.user()));
    } else {
      list.emplace_back("idle");
    }
  }
  return fmt::format("{}", fmt::join(list, ", "));
}

std::string Site::recorded(std::string_view detail) const {
  std::vector<std::string> list;
  for (const Event& record : records) {
    for (const auto& one : record.details) {
      if (one.name != detail) continue;
      std::visit([&](const auto& value) { list.push_back(fmt::format("{}", value)); }, one.value);
    }
  }
  return fmt::format("{}", fmt::join(list, ", "));
}

}  // namespace iwf::test
