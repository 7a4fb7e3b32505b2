#include "tools/iwfctl/init/first_file.hpp"

#include <fmt/core.h>

namespace iwf::ctl {
namespace {

constexpr std::string_view first_file_form =
    R"(# The gateway's configuration. All of it is on loopback until you give your site's addresses.
#
#   iwfd --config FILE --check      lists the mistakes
#   iwfd --config FILE              runs the gateway
#   iwfctl --config FILE status     says whether all is well
#   iwfctl --config FILE reload     takes a change without dropping calls
#
# Relative paths start at this file's folder. The manual's configuration.md has every key.

[gateway]
# Radio 1001 becomes the MCPTT user sip:1001@{domain}.
domain = "{domain}"
# Alerts and emergencies are kept here over a restart.
state_dir = "{state}"

[sip]
# This machine's address for UDP and TCP, which the MCPTT server must be able to reach.
listen = "127.0.0.1:5060"

[media]
# UDP ports for speech and floor control. A call takes four.
ports = "20000-20999"

[status]
# Where iwfctl asks.
socket = "{socket}"
# The wall display, /metrics and /healthz. Any address but loopback needs a token too.
# http = "127.0.0.1:8080"

[priority]
# Resource-Priority (RFC 8101). These are the defaults; use the MCPTT system's own values.
# normal = "mcpttp.0"
# imminent_peril = "mcpttp.10"
# emergency = "mcpttp.15"

# The MCPTT system. SIP is taken only from the addresses of peers. iwf-lab can play this one.
[[peer]]
name = "core"
address = "127.0.0.1:5070"
# "udp", "tcp" or "tls".
transport = "udp"
# Its public service identities, which its operator can tell you.
participating_psi = "sip:participating@mcptt.example"
controlling_psi = "sip:controlling@mcptt.example"

# The radio system.
[[adapter]]
name = "site"
{link}
# Only these radios get an MCPTT ID. Without this key, all do.
# radios = "1000-1999"

# Each group joins a talkgroup to an MCPTT group.
[[group]]
id = "sip:fire@mcptt.example"
name = "Fire"
# The peer that controls the group, or "local" for the gateway itself.
home = "core"
# With "prearranged" a key-up calls the members. With "chat" they join by themselves.
type = "prearranged"
adapter = "site"
talkgroup = 101
{talkgroups}
# The radios' names, from a CSV file with a column of IDs and one of names.
# [[radios]]
# file = "radios.csv"
)";

constexpr std::string_view first_talkgroups = R"(
# A group for each row of a CSV file, with columns such as "Decimal" and "Alpha Tag".
# [[talkgroups]]
# file = "talkgroups.csv"
# adapter = "site"
# home = "core"
# type = "prearranged"
# id = "sip:tg{talkgroup}@mcptt.example"
)";

constexpr std::string_view first_sim_link =
    R"(# Simulated radios, which any local user can play. For real ones, see iwfctl init --adapter.
plugin = "sim"
listen = "127.0.0.1:7000")";

constexpr std::string_view first_analog_link = R"(plugin = "analog"
# "usrp" for AllStarLink, SvxLink or DVSwitch; "rtp" for a RoIP box with G.711.
protocol = "usrp"
# The far end sends to the first, and listens and sends on the second.
listen = "127.0.0.1:32001"
remote = "127.0.0.1:34001"
# The number by which the group below knows this channel.
talkgroup = 101)";

constexpr std::string_view first_dmr_link = R"(plugin = "dmr"
# The Homebrew master, and our login there. password_file can take the place of password.
master = "127.0.0.1:62031"
repeater_id = 310001
password = "change-me"
slot = 2
# An AMBEserver. Without one, all but the audio crosses.
# vocoder = "127.0.0.1:2460")";

}  // namespace

std::string FirstFile::text() const {
  const bool one_channel = plugin == "analog";
  const auto digital_link = plugin == "dmr" ? first_dmr_link : first_sim_link;
  return fmt::format(first_file_form, fmt::arg("domain", domain),
                     fmt::arg("state", service ? "/var/lib/iwfd" : "state"),
                     fmt::arg("socket", service ? "/run/iwfd/iwfd.sock" : "iwfd.sock"),
                     fmt::arg("link", one_channel ? first_analog_link : digital_link),
                     fmt::arg("talkgroups", one_channel ? std::string_view() : first_talkgroups));
}

}  // namespace iwf::ctl
