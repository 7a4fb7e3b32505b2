#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace iwf::settings {

/// One table of the configuration, and the keys that it may hold.
struct TableLayout {
  std::string name;
  std::vector<std::string> keys;
  /// Written [[name]], once for each.
  bool repeats = false;
  /// Other keys are someone else's to judge.
  bool open = false;

  bool has(std::string_view key) const;
  /// "[sip]" or "[[peer]]".
  std::string header() const;
  /// The complaint about a header with the other number of brackets.
  std::string wrong_brackets() const;
};

/// To add a key: name it here, read it in gateway.cpp or directory.cpp, and give it a row in
/// docs/configuration.md. A timer needs only its rows in `timer_table` and on that page.
const std::vector<TableLayout>& layout();

/// The keys of a PrivateProfile in [[adapter]] and [[radio]].
const std::vector<std::string>& radios_private_keys();

const TableLayout* find_table(std::string_view name);

}  // namespace iwf::settings
