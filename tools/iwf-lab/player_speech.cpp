// The steps that speak, and those that expect speech.
#include <fmt/core.h>

#include "iwf/speech/timeline.hpp"
#include "tools/iwf-lab/player.hpp"

namespace iwf::lab {

bool Player::pace(const Sound& sound, const std::function<bool(const radio::Pcm&)>& send) {
  Time due = loop_.scheduler().now();
  for (const auto& pcm : sound) {
    if (interrupted_ || bench_.fault() || !send(pcm)) return false;
    due += speech::frame_time;
    await([] { return false; }, std::max<Duration>(due - loop_.scheduler().now(), 1ms));
  }
  return true;
}

Player::Verdict Player::run(const RadioSpeech& speech) {
  ladder_.arrow(Arrow::from_radio,
                fmt::format("{} {}", number(speech.radio), speech_label(length_of(speech.sound))));
  pace(speech.sound, [&](const radio::Pcm& pcm) {
    bench_.radios(*group_).send(radio::Voice{group_->channel, speech.radio, pcm});
    return true;
  });
  return std::nullopt;
}

Player::Verdict Player::run(const UserSpeech& speech) {
  // The call may end at any time, and its link with it.
  const auto link = [&] { return party().link(); };
  const auto is = [&](MediaLink::Turn turn) { return link() && link()->turn() == turn; };
  const auto lost = [&](std::string expected) {
    if (!link()) return Mismatch{std::move(expected), "the call ended"};
    Mismatch mismatch{std::move(expected),
                      is(MediaLink::Turn::none) ? link()->refusal() : gave_up("no grant")};
    link()->release();
    return mismatch;
  };
  if (!link()) return Mismatch{"that this step can be played now", party().absence().message};

  link()->ask(speech.user.str());
  await([&] { return !is(MediaLink::Turn::asked); }, limit_);
  if (!is(MediaLink::Turn::granted)) return lost("the floor");
  link()->begin_speech(length_of(speech.sound), speech.user.str());
  const bool whole = pace(speech.sound, [&](const radio::Pcm& pcm) {
    if (!is(MediaLink::Turn::granted)) return false;
    link()->speak(pcm);
    return true;
  });
  if (!whole) return lost("to keep the floor");
  if (link()) link()->release();
  return std::nullopt;
}

Player::Verdict Player::run(const FloorDenied& attempt) {
  const auto link = [&] { return party().link(); };
  if (!link()) return Mismatch{"that this step can be played now", party().absence().message};
  link()->ask(attempt.user.str());
  await([&] { return !link() || link()->turn() != MediaLink::Turn::asked; }, limit_);
  if (!link()) return Mismatch{"Floor Deny", "the call ended"};
  const auto turn = link()->turn();
  if (turn == MediaLink::Turn::none && link()->denied()) return std::nullopt;
  link()->release();
  return Mismatch{"Floor Deny", turn == MediaLink::Turn::granted ? "Floor Granted" : gave_up()};
}

Player::Verdict Player::run(const ExpectSpeech& expectation) {
  Ear& ear = expectation.by_radios ? bench_.radios(*group_).ear(group_->channel) : party().ear();
  const auto match = [&] {
    return std::find_if(ear.heard.begin(), ear.heard.end(), [&](const Ear::Transmission& heard) {
      return heard.audible && heard.length >= expectation.least &&
             (expectation.user.empty() || heard.user == expectation.user.str());
    });
  };
  // The limit starts again with each frame, so that a long transmission is heard out.
  while (match() == ear.heard.end()) {
    const auto before = ear.frames();
    if (await([&] { return match() != ear.heard.end() || ear.frames() != before; }, limit_))
      continue;

    std::string expected = "speech";
    if (!expectation.user.empty()) expected += " from " + expectation.user.str();
    if (expectation.least > 0s) {
      expected += fmt::format(" for at least {:g} s", expectation.least / 1.0s);
    }
    std::string seen;
    for (const auto& heard : ear.heard) seen += (seen.empty() ? "only " : "; ") + heard.str();
    if (seen.empty()) seen = ear.listening() ? "a talker who has not released" : "nothing";
    return Mismatch{expected, gave_up(seen)};
  }
  ear.heard.erase(ear.heard.begin(), match() + 1);
  return std::nullopt;
}

}  // namespace iwf::lab
