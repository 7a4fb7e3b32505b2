#include "tools/iwf-lab/sound.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sndfile.h>
#include <spawn.h>
#include <speex/speex_resampler.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <system_error>

#include "iwf/loop/descriptor.hpp"
#include "iwf/speech/timeline.hpp"

namespace iwf::lab {
namespace {

constexpr int radio_rate = 8000;
constexpr std::size_t frame_samples = std::tuple_size_v<radio::Pcm>;
constexpr std::size_t longest_seconds = 600;

using SoundFile = std::unique_ptr<SNDFILE, int (*)(SNDFILE*)>;

Error error_of(int code) {
  return {std::generic_category().message(code)};
}

Result<std::vector<float>> read_mono(SNDFILE* file, const SF_INFO& format) {
  constexpr sf_count_t block_length = 1024;
  const auto channels = static_cast<std::size_t>(format.channels);
  std::vector<float> block(block_length * channels);
  std::vector<float> mono;
  while (const auto count = sf_readf_float(file, block.data(), block_length)) {
    for (std::size_t at = 0; at < static_cast<std::size_t>(count) * channels; ++at) {
      if (at % channels == 0) mono.push_back(0);
      if (std::isfinite(block[at])) {
        mono.back() += std::clamp(block[at], -1.0F, 1.0F) / static_cast<float>(channels);
      }
    }
    if (mono.size() > longest_seconds * static_cast<std::size_t>(format.samplerate)) {
      return Error{fmt::format("it is longer than {} s", longest_seconds)};
    }
  }
  if (sf_error(file) != SF_ERR_NO_ERROR) return Error{sf_strerror(file)};
  if (mono.empty()) return Error{"it has no samples"};
  return mono;
}

std::vector<float> to_radio_rate(std::vector<float> samples, int rate) {
  if (rate == radio_rate) return samples;
  const std::unique_ptr<SpeexResamplerState, void (*)(SpeexResamplerState*)> resampler(
      speex_resampler_init(1, rate, radio_rate, SPEEX_RESAMPLER_QUALITY_DESKTOP, nullptr),
      speex_resampler_destroy);
  if (!resampler) throw std::bad_alloc();
  std::vector<float> converted((samples.size() * radio_rate + rate - 1) / rate);
  // The filter's delay is taken off the start, and its last samples are pushed out with silence.
  speex_resampler_skip_zeros(resampler.get());
  samples.resize(samples.size() + speex_resampler_get_input_latency(resampler.get()) + 1);
  auto taken = static_cast<spx_uint32_t>(samples.size());
  auto given = static_cast<spx_uint32_t>(converted.size());
  speex_resampler_process_float(resampler.get(), 0, samples.data(), &taken, converted.data(),
                                &given);
  return converted;
}

Result<Sound> read_sound(const Descriptor& source) {
  SF_INFO format{};
  const SoundFile file(sf_open_fd(source.get(), SFM_READ, &format, SF_FALSE), sf_close);
  if (!file && sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT)
    return Error{"it is not a WAV file"};
  if (!file) return Error{sf_strerror(nullptr)};
  if (format.samplerate < 4000 || format.samplerate > 384000) {
    return Error{fmt::format("its rate of {} Hz is not from 4 to 384 kHz", format.samplerate)};
  }
  auto mono = read_mono(file.get(), format);
  if (!mono) return mono.error();
  const auto samples = to_radio_rate(std::move(*mono), format.samplerate);
  Sound sound((samples.size() + frame_samples - 1) / frame_samples);
  for (std::size_t at = 0; at < samples.size(); ++at) {
    sound[at / frame_samples][at % frame_samples] =
        static_cast<std::int16_t>(std::clamp(std::lround(samples[at] * 32768), -32768L, 32767L));
  }
  return sound;
}

Result<Sound> read_regular_file(const std::string& path) {
  // Without O_NONBLOCK a named pipe would hang here.
  const Descriptor source(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat kind {};
  if (!source || fstat(source.get(), &kind) != 0) return error_of(errno);
  if (!S_ISREG(kind.st_mode)) return Error{"it is not a file"};
  return read_sound(source);
}

Result<Sound> run_espeak(std::string text) {
  const Descriptor output(memfd_create("speech", MFD_CLOEXEC));
  if (!output) return error_of(errno);
  std::array<std::string, 4> words{"espeak-ng", "--stdout", "-z", "--"};
  const std::array<char*, 6> command{words[0].data(), words[1].data(), words[2].data(),
                                     words[3].data(), text.data(),     nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output.get(), STDOUT_FILENO);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, command[0], &actions, nullptr, command.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure == ENOENT) return Error{"it is not installed"};
  if (failure != 0) return error_of(failure);
  int status = 0;
  if (waitpid(child, &status, 0) < 0 || status != 0) return Error{"it failed"};
  lseek(output.get(), 0, SEEK_SET);
  return read_sound(output);
}

}  // namespace

Duration length_of(const Sound& sound) {
  return std::ssize(sound) * speech::frame_time;
}

bool is_audible(const Sound& sound) {
  constexpr int faintest_peak = 100;  // -50 dBFS.
  return std::any_of(sound.begin(), sound.end(), [](const radio::Pcm& frame) {
    return *std::max_element(frame.begin(), frame.end()) >= faintest_peak;
  });
}

Result<Sound> read_wav(const std::string& path) {
  auto sound = read_regular_file(path);
  if (!sound) return Error{fmt::format("cannot read {}: {}", path, sound.error().message)};
  return sound;
}

Result<Sound> synthesize(const std::string& text) {
  auto sound = run_espeak(text);
  if (!sound) return Error{"cannot make speech with espeak-ng: " + sound.error().message};
  return sound;
}

std::optional<Error> write_wav(const std::string& path, const Sound& sound) {
  const auto fail = [&](std::string_view cause) {
    return Error{fmt::format("cannot write {}: {}", path, cause)};
  };
  const Descriptor target(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (!target) return fail(error_of(errno).message);
  SF_INFO format{0, radio_rate, 1, SF_FORMAT_WAV | SF_FORMAT_PCM_16, 0, 0};
  const SoundFile file(sf_open_fd(target.get(), SFM_WRITE, &format, SF_FALSE), sf_close);
  if (!file) return fail(sf_strerror(nullptr));
  for (const auto& frame : sound) {
    if (sf_write_short(file.get(), frame.data(), std::ssize(frame)) != std::ssize(frame)) {
      return fail(sf_strerror(file.get()));
    }
  }
  return std::nullopt;
}

}  // namespace iwf::lab
