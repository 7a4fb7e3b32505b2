#include "iwf/settings/decode.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t largest_file_mib = 32;
constexpr std::string_view byte_order_mark = "\uFEFF";

/// Without a mark, the zero bytes around the first character tell: it is ASCII in TOML, and in
/// most lists.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\xFF\xFE"sv)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF"sv)) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.substr(1, 3) == "\0\0\0"sv) return "UTF-32LE";
  if (bytes[0] == '\0') return "UTF-16BE";
  return bytes[1] == '\0' ? "UTF-16LE" : nullptr;
}

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> owner(converter, iconv_close);
  std::string text;
  std::array<char, 4096> block{};
  char* from = bytes.data();
  auto unread = bytes.size();
  for (bool last = false; !last;) {
    // With no input, iconv gives up a letter that it held back for a combining mark.
    last = unread == 0;
    char* to = block.data();
    auto room = block.size();
    const auto count = iconv(converter, last ? nullptr : &from, &unread, &to, &room);
    if (count == static_cast<std::size_t>(-1) && errno != E2BIG) return std::nullopt;
    text.append(block.data(), to);
  }
  return text;
}

/// The bytes as they are, unless they are UTF-16 or UTF-32.
Result<std::string> narrowed(std::string bytes) {
  const char* encoding = wide_encoding(bytes);
  if (!encoding) return bytes;
  if (auto text = to_utf8(std::move(bytes), encoding)) return std::move(*text);
  return Error{fmt::format(
      "the file starts as {} text but cannot be read as such: save it as UTF-8", encoding)};
}

bool is_plain_text(std::string_view bytes) {
  return bytes.find('\0') == bytes.npos && !bytes.starts_with("{\\rtf");
}

bool is_all_utf8(std::string_view rest) {
  while (const auto length = rest.empty() ? 0 : mcptt::text::utf8_length(rest)) {
    rest.remove_prefix(length);
  }
  return rest.empty();
}

/// Byte by byte, since rows from two sources may have been pasted into one file.
std::string with_windows_1252(std::string_view rest) {
  std::array<std::string, 256> letters;
  std::string text;
  while (!rest.empty()) {
    const auto length = mcptt::text::utf8_length(rest);
    auto& letter = letters.at(static_cast<unsigned char>(rest[0]));
    if (length == 0 && letter.empty()) {
      letter = to_utf8({rest[0]}, "WINDOWS-1252").value_or(std::string(undecodable));
    }
    text += length == 0 ? letter : rest.substr(0, length);
    rest.remove_prefix(length == 0 ? 1 : length);
  }
  return text;
}

std::string tidy(std::string_view rest) {
  // DOS editors end a file with Ctrl-Z.
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);
  std::string text;
  text.reserve(rest.size());
  while (!rest.empty()) {
    auto length = mcptt::text::utf8_length(rest);
    if (length == 0) {
      text += undecodable;
      length = 1;
    } else if (rest[0] == '\r') {
      text += '\n';
      // A file that was converted twice has CR CR LF.
      length = rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1;
    } else if (!rest.starts_with(byte_order_mark) || !(text.empty() || text.back() == '\n')) {
      // Files that were joined have a mark at the start of each.
      text += rest.substr(0, length);
    }
    rest.remove_prefix(length);
  }
  return text;
}

}  // namespace

Result<std::string> read_bytes(const std::string& path) {
  const auto failure = [] {
    if (errno == EISDIR) return Error{"this is a folder: give the path of the file in it"};
    return Error{"cannot read the file: " + std::generic_category().message(errno)};
  };
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"), close);
  if (!file) return failure();
  std::string bytes;
  std::array<char, 16384> block{};
  while (const auto count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > largest_file_mib << 20) {
      return Error{fmt::format("the file is larger than {} MiB", largest_file_mib)};
    }
  }
  if (std::ferror(file.get())) return failure();
  return bytes;
}

Result<std::string> read_text(const std::string& path) {
  auto bytes = read_bytes(path);
  if (bytes) bytes = narrowed(std::move(*bytes));
  if (!bytes) return bytes;
  if (!is_plain_text(*bytes)) return Error{"this is not a plain text file: save it as UTF-8 text"};
  return tidy(*bytes);
}

bool is_encoding(const std::string& name) {
  // After "/" come iconv's options, which could drop characters.
  return name.find('/') == name.npos && to_utf8("", name.c_str());
}

Result<ListText> decode_list(std::string bytes, const std::string& encoding) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    return Error{"this is a workbook (.xlsx, .ods or .xls) or a ZIP file: save the sheet as CSV"};
  }
  auto text = narrowed(std::move(bytes));
  if (!text) return text.error();
  if (!is_plain_text(*text)) return Error{"this is not a plain text file: save the list as CSV"};
  if (is_all_utf8(*text)) return ListText{tidy(*text)};
  if (encoding.empty()) return ListText{tidy(with_windows_1252(*text)), true};
  if (const auto given = to_utf8(std::move(*text), encoding.c_str())) return ListText{tidy(*given)};
  return Error{fmt::format("the file is neither Unicode nor {}", encoding)};
}

std::string plain_typography(std::string line) {
  constexpr auto replacements = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"\u201C", "\""},
      {"\u201D", "\""},
      {"\u201E", "\""},
      {"\u00AB", "\""},
      {"\u00BB", "\""},
      {"\u2018", "'"},
      {"\u2019", "'"},
      {"\u00A0", " "},
      {"\u202F", " "},
      {"\u3000", " "},
      {"\u200B", ""},
  });
  for (const auto& [fancy, plain] : replacements) {
    for (auto at = line.find(fancy); at != line.npos; at = line.find(fancy, at)) {
      line.replace(at, fancy.size(), plain);
    }
  }
  return line;
}

}  // namespace iwf::settings
