#include "tools/iwf-lab/ladder.hpp"

#include <fmt/core.h>

#include <ostream>

#include "mcptt/text.hpp"

namespace iwf::lab {
namespace {

// With the three lifelines these come to 98 columns, which leaves room for the name of the last.
constexpr std::size_t margin_and_radio_width = 51;
constexpr std::size_t mcptt_width = 44;

/// Characters from U+3000 up are taken as wide, as nearly all of them are.
std::size_t columns(std::string_view text) {
  std::size_t count = 0;
  for (const unsigned char byte : text) count += byte >= 0xE3 ? 2 : (byte & 0xC0) == 0x80 ? 0 : 1;
  return count;
}

std::string padded(std::string text, std::size_t width, char fill) {
  text.append(width - std::min(width, columns(text)), fill);
  return text;
}

}  // namespace

std::vector<std::string> wrap(std::string_view text, std::size_t width) {
  const auto safe = mcptt::text::printable(text);
  std::vector<std::string> lines(1);
  for (auto word : mcptt::text::split(safe, " ")) {
    if (!lines.back().empty()) {
      if (columns(lines.back()) + 1 + columns(word) > width) {
        lines.emplace_back();
      } else {
        lines.back() += ' ';
      }
    }
    while (!word.empty()) {
      const auto character =
          word.substr(0, std::max<std::size_t>(1, mcptt::text::utf8_length(word)));
      if (columns(lines.back()) + columns(character) > width) lines.emplace_back();
      lines.back() += character;
      word.remove_prefix(character.size());
    }
  }
  return lines;
}

Ladder::Ladder(std::ostream& out, const Scheduler& clock)
    : Ladder(
          out,
          [&clock, start = clock.now()] {
            const auto hundredths = (clock.now() - start) / 10ms;
            return fmt::format("{}.{:02}", hundredths / 100, hundredths % 100);
          },
          7) {}

Ladder::Ladder(std::ostream& out, std::function<std::string()> stamp, std::size_t stamp_width)
    : out_(out),
      stamp_(std::move(stamp)),
      margin_width_(stamp_width + 1),
      radio_width_(margin_and_radio_width - margin_width_) {}

std::size_t Ladder::band_width() const {
  return radio_width_ + 1 + mcptt_width;
}

void Ladder::heading(std::string_view text) {
  out_ << '\n';
  for (const auto& line : wrap(text, margin_width_ + band_width())) out_ << line << '\n';
  out_.flush();
  named_ = false;
}

void Ladder::name_lifelines() {
  if (std::exchange(named_, true)) return;
  out_ << fmt::format("{:>{}}{:>{}}{:>{}}\n", "radio", margin_width_ + 3, "gateway",
                      radio_width_ + 2, "MCPTT", mcptt_width);
}

void Ladder::arrow(Arrow arrow, std::string_view label, const std::vector<std::string>& details) {
  const bool radio_lane = arrow == Arrow::from_radio || arrow == Arrow::to_radio;
  const bool rightwards = arrow == Arrow::from_radio || arrow == Arrow::to_mcptt;
  const std::size_t width = radio_lane ? radio_width_ : mcptt_width;
  ++arrows_;
  name_lifelines();

  auto lines = wrap(label, width - 6);
  const auto shaft = fmt::format("{}- {} ", rightwards ? '-' : '<', lines.front());
  row(stamp_(), radio_lane, padded(shaft, width - 1, '-') + (rightwards ? '>' : '-'));
  lines.erase(lines.begin());
  for (const auto& detail : details) {
    for (auto& line : wrap(detail, width - 4)) lines.push_back(std::move(line));
  }
  for (const auto& line : lines) row("", radio_lane, "   " + line);
}

void Ladder::row(std::string_view margin, bool radio_lane, const std::string& content) {
  out_ << fmt::format("{:>{}} |{}|{}|", margin, margin_width_ - 1,
                      padded(radio_lane ? content : "", radio_width_, ' '),
                      padded(radio_lane ? "" : content, mcptt_width, ' '))
       << std::endl;
}

void Ladder::state(std::string_view text) {
  name_lifelines();
  for (const auto& line : wrap(text, band_width() - 4)) {
    out_ << fmt::format("{:{}}[{}]", "", margin_width_,
                        padded("= " + line + " ", band_width(), '='))
         << std::endl;
  }
}

}  // namespace iwf::lab
