#include "tools/iwf-lab/ladder.hpp"

#include <fmt/core.h>

#include <ostream>

#include "mcptt/text.hpp"

namespace iwf::lab {
namespace {

// With the three lifelines these come to 98 columns, which leaves room for the name of the last.
constexpr std::size_t margin_width = 8;
constexpr std::size_t radio_width = 43;
constexpr std::size_t mcptt_width = 44;
constexpr std::size_t band_width = radio_width + 1 + mcptt_width;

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

void Ladder::heading(std::string_view text) {
  out_ << '\n';
  for (const auto& line : wrap(text, margin_width + band_width)) out_ << line << '\n';
  out_.flush();
  named_ = false;
}

void Ladder::name_lifelines() {
  if (std::exchange(named_, true)) return;
  out_ << fmt::format("{:>{}}{:>{}}{:>{}}\n", "radio", margin_width + 3, "gateway", radio_width + 2,
                      "MCPTT", mcptt_width);
}

void Ladder::arrow(Arrow arrow, std::string_view label, const std::vector<std::string>& details) {
  const bool radio_lane = arrow == Arrow::from_radio || arrow == Arrow::to_radio;
  const bool rightwards = arrow == Arrow::from_radio || arrow == Arrow::to_mcptt;
  const std::size_t width = radio_lane ? radio_width : mcptt_width;
  ++arrows_;
  name_lifelines();

  auto lines = wrap(label, width - 6);
  const auto shaft = fmt::format("{}- {} ", rightwards ? '-' : '<', lines.front());
  const auto hundredths = (clock_.now() - start_) / 10ms;
  row(fmt::format("{}.{:02}", hundredths / 100, hundredths % 100), radio_lane,
      padded(shaft, width - 1, '-') + (rightwards ? '>' : '-'));
  lines.erase(lines.begin());
  for (const auto& detail : details) {
    for (auto& line : wrap(detail, width - 4)) lines.push_back(std::move(line));
  }
  for (const auto& line : lines) row("", radio_lane, "   " + line);
}

void Ladder::row(std::string_view margin, bool radio_lane, const std::string& content) {
  out_ << fmt::format("{:>{}} |{}|{}|", margin, margin_width - 1,
                      padded(radio_lane ? content : "", radio_width, ' '),
                      padded(radio_lane ? "" : content, mcptt_width, ' '))
       << std::endl;
}

void Ladder::state(std::string_view text) {
  name_lifelines();
  for (const auto& line : wrap(text, band_width - 4)) {
    out_ << fmt::format("{:{}}[{}]", "", margin_width, padded("= " + line + " ", band_width, '='))
         << std::endl;
  }
}

}  // namespace iwf::lab
