#include "tools/iwf-lab/ear.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "mcptt/text.hpp"

namespace iwf::lab {
namespace {

/// A name from the wire must not choose where a file goes.
std::string file_word(std::string_view text) {
  std::string word(text.substr(0, 80));
  std::replace_if(
      word.begin(), word.end(), [](unsigned char letter) { return std::isalnum(letter) == 0; },
      '-');
  return word;
}

}  // namespace

Recordings::Recordings(std::string folder) : folder_(std::move(folder)) {
  if (folder_.empty()) return;
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (!error && access(folder_.c_str(), W_OK | X_OK) != 0) error = {errno, std::generic_category()};
  if (error) {
    fault_ = Error{fmt::format("cannot record in {}: {}", folder_, error.message())};
    return;
  }
  for (const auto& entry : std::filesystem::directory_iterator(folder_, error)) {
    const std::string file = entry.path().filename();
    const auto taken = mcptt::text::number<std::uint16_t>(file.substr(0, file.find('-')));
    last_number_ = std::max<unsigned>(last_number_, taken.value_or(0));
  }
}

std::string Recordings::save(std::string_view title, const Sound& sound) {
  if (folder_.empty()) return "";
  auto file = fmt::format("{:02}-{}.wav", ++last_number_, file_word(title));
  auto error = write_wav(folder_ + '/' + file, sound);
  if (!error) return file;
  fault_ = std::move(error);
  return "";
}

std::string speech_label(Duration length) {
  return fmt::format("speech, {:.2f} s", length / 1.0s);
}

std::string Ear::Transmission::str() const {
  return fmt::format("{:g} s of {} from {}", length / 1.0s, audible ? "speech" : "silence",
                     user.empty() ? "an unnamed talker" : user);
}

Ear::Ear(const Stage& stage, Arrow arrow, std::string listener, std::string prefix)
    : stage_(stage), arrow_(arrow), listener_(std::move(listener)), prefix_(std::move(prefix)) {}

void Ear::begin(std::string user) {
  end();
  talker_ = std::move(user);
}

void Ear::add(const radio::Pcm& pcm) {
  if (!talker_) return;
  sound_.push_back(pcm);
  ++frames_;
}

void Ear::end() {
  const auto user = std::exchange(talker_, std::nullopt).value_or("");
  const auto sound = std::exchange(sound_, {});
  if (sound.empty()) return;
  heard.push_back({user, length_of(sound), is_audible(sound)});

  std::vector<std::string> details;
  if (!user.empty()) details.push_back("user=" + user);
  const auto id = McpttId::parse(user);
  const auto title = fmt::format("{} to {}", id ? id->user() : "unnamed", listener_);
  if (auto file = stage_.recordings.save(title, sound); !file.empty()) {
    details.push_back(std::move(file));
  }
  stage_.ladder.arrow(arrow_, prefix_ + speech_label(length_of(sound)), details);
}

}  // namespace iwf::lab
