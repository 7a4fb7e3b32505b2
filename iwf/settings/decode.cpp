#include "iwf/settings/decode.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>

#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t largest_file_mib = 32;
constexpr std::string_view byte_order_mark = "\uFEFF";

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

/// Without a mark, the zero bytes around the first character tell: in TOML it is always ASCII.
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

Result<std::string> from_wide(std::string bytes, const char* encoding) {
  const Error failure{fmt::format(
      "the file starts as {} text but cannot be read as such: save it as UTF-8", encoding)};
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return failure;
  const std::unique_ptr<void, int (*)(iconv_t)> owner(converter, iconv_close);
  std::string text(bytes.size() * 2, '\0');
  char* from = bytes.data();
  char* to = text.data();
  auto unread = bytes.size();
  auto room = text.size();
  if (iconv(converter, &from, &unread, &to, &room) == static_cast<std::size_t>(-1)) return failure;
  text.resize(text.size() - room);
  return text;
}

std::string tidy(std::string_view rest) {
  // DOS editors end a file with Ctrl-Z.
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);
  std::string text;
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

Result<std::string> read_text(const std::string& path) {
  auto bytes = read_bytes(path);
  if (!bytes) return bytes;
  if (const char* encoding = wide_encoding(*bytes)) bytes = from_wide(*bytes, encoding);
  if (!bytes) return bytes;
  if (bytes->find('\0') != std::string::npos || bytes->starts_with("{\\rtf")) {
    return Error{"this is not a plain text file: save it as UTF-8 text"};
  }
  return tidy(*bytes);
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
