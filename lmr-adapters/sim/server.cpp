#include "lmr-adapters/sim/server.hpp"

#include <fmt/core.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <charconv>
#include <condition_variable>
#include <list>
#include <map>
#include <mutex>
#include <set>
#include <thread>
#include <tuple>
#include <utility>

#include "lmr-adapters/sim/protocol.hpp"

namespace lmr::sim {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
using namespace std::chrono_literals;

constexpr std::size_t longest_line = 8192;
constexpr std::size_t most_clients = 64;
/// Nearly three minutes of one talker's speech.
constexpr std::size_t most_unread = std::size_t{4} << 20;
constexpr std::size_t most_handed_over = std::size_t{64} << 10;

tcp::endpoint parse_endpoint(std::string_view text) {
  const auto colon = text.rfind(':');
  auto host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  error_code error;
  const auto address = asio::ip::make_address(std::string(host), error);

  const auto digits = text.substr(colon + 1);
  std::uint16_t port = 0;
  const char* const end = digits.data() + digits.size();
  const bool whole = std::from_chars(digits.data(), end, port).ptr == end;
  if (error || address.is_v6() != bracketed || !whole || port == 0) {
    throw std::invalid_argument(
        fmt::format("listen: \"{}\" is not an IP address with a port from 1 to 65535, such as "
                    "\"127.0.0.1:7000\" or \"[::1]:7000\"",
                    text));
  }
  return {address, port};
}

std::string spell(const tcp::endpoint& endpoint) {
  const auto host = endpoint.address().to_string();
  return fmt::format("{}:{}", endpoint.address().is_v6() ? "[" + host + "]" : host,
                     endpoint.port());
}

}  // namespace

struct Server::Parts {
  const lmr_host& host;
  tcp::endpoint endpoint;
  asio::io_context io{1};
  tcp::acceptor acceptor{io};
  asio::steady_timer pause{io};
  std::list<asio::steady_timer> openings;
  tcp::endpoint caller;
  std::set<std::shared_ptr<Client>> clients;
  std::thread thread;

  std::mutex mutex;
  std::condition_variable taken;
  std::string handed_over;
  /// A talkgroup, a line's radio and target, and an alert's user. A priority has no user.
  using Subject = std::tuple<std::uint32_t, std::uint32_t, std::uint32_t, std::string>;
  std::map<Subject, std::string> standing;

  void log(std::uint32_t level, const std::string& text) { host.log(&host, level, text.c_str()); }
  void run();
  void accept();
  void admit(tcp::socket socket);
  void send_handed_over(const std::shared_ptr<Client>& newcomer = nullptr);
  void open_at(std::chrono::steady_clock::time_point time, const lmr_event& open);
};

class Server::Client : public std::enable_shared_from_this<Client> {
 public:
  Client(Parts& server, tcp::socket socket, std::string name)
      : server_(server), socket_(std::move(socket)), name_(std::move(name)) {}

  void read() {
    socket_.async_read_some(asio::buffer(chunk_),
                            [self = shared_from_this()](error_code error, std::size_t size) {
                              self->received(error, size);
                            });
  }

  void send(std::string_view lines) {
    if (lines.empty() || finishing_ || !socket_.is_open()) return;
    if (sending_.size() + waiting_.size() > most_unread) {
      return close(LMR_LOG_WARNING, "was dropped: it has stopped reading");
    }
    waiting_ += lines;
    if (sending_.empty()) write();
  }

  /// Closes once all that is owed has been written.
  void finish() {
    finishing_ = true;
    if (sending_.empty()) close(LMR_LOG_INFO, "is gone");
  }

 private:
  void received(error_code error, std::size_t size) {
    if (finishing_) return;
    if (error) {
      if (error == asio::error::eof) end_line();
      return finish();
    }
    for (std::string_view rest(chunk_.data(), size); !rest.empty();) {
      const auto newline = rest.find('\n');
      extend_line(rest.substr(0, newline));
      if (newline == rest.npos) break;
      end_line();
      rest.remove_prefix(newline + 1);
    }
    read();
  }

  void extend_line(std::string_view piece) {
    if (too_long_) return;
    line_ += piece;
    too_long_ = line_.size() > longest_line;
    if (too_long_) send(error_line(fmt::format("the line is longer than {} bytes", longest_line)));
  }

  void end_line() {
    const auto line = std::exchange(line_, {});
    if (std::exchange(too_long_, false)) return;
    const lmr_host& host = server_.host;
    send(read_line(line, [&](const lmr_event& event) { host.event(&host, &event); }));
  }

  void write() {
    if (sending_.empty()) sending_.swap(waiting_);
    socket_.async_write_some(asio::buffer(sending_),
                             [self = shared_from_this()](error_code error, std::size_t size) {
                               self->written(error, size);
                             });
  }

  void written(error_code error, std::size_t size) {
    // A client that has hung up may have left an alert to be read, so only the reader closes.
    if (error) waiting_.clear();
    sending_.erase(0, error ? sending_.size() : size);
    if (!sending_.empty() || !waiting_.empty()) return write();
    if (finishing_) finish();
  }

  void close(std::uint32_t level, std::string_view why) {
    if (!socket_.is_open()) return;
    error_code ignored;
    socket_.close(ignored);
    server_.log(level, fmt::format("client {} {}", name_, why));
    server_.clients.erase(shared_from_this());
  }

  Parts& server_;
  tcp::socket socket_;
  std::string name_;
  std::array<char, 16384> chunk_{};
  std::string line_;
  bool too_long_ = false;
  std::string sending_;
  std::string waiting_;
  bool finishing_ = false;
};

void Server::Parts::run() {
  for (;;) {
    try {
      if (acceptor.is_open()) io.run();
      io.restart();
      io.run_for(1s);
      return;
    } catch (const std::exception& error) {
      host.log(&host, LMR_LOG_ERROR, error.what());
    }
  }
}

void Server::Parts::accept() {
  acceptor.async_accept(caller, [this](error_code error, tcp::socket socket) {
    if (!acceptor.is_open()) return;
    if (!error) {
      admit(std::move(socket));
      return accept();
    }
    // Out of descriptors, as a rule: trying again at once would spin.
    log(LMR_LOG_WARNING, "cannot accept a client: " + error.message());
    pause.expires_after(1s);
    pause.async_wait([this](error_code) { accept(); });
  });
}

void Server::Parts::admit(tcp::socket socket) {
  error_code ignored;
  socket.set_option(tcp::no_delay(true), ignored);
  socket.set_option(tcp::socket::keep_alive(true), ignored);
  const auto name = spell(caller);
  if (clients.size() >= most_clients) {
    const auto reason = fmt::format("there are {} clients already", most_clients);
    socket.write_some(asio::buffer(error_line(reason)), ignored);
    return log(LMR_LOG_WARNING, fmt::format("client {} was refused: {}", name, reason));
  }
  const auto client = std::make_shared<Client>(*this, std::move(socket), name);
  send_handed_over(client);
  client->read();
  log(LMR_LOG_INFO, fmt::format("client {} connected", name));
}

void Server::Parts::send_handed_over(const std::shared_ptr<Client>& newcomer) {
  std::unique_lock lock(mutex);
  const auto lines = std::exchange(handed_over, {});
  // Taken under the same lock, so that the newcomer misses no change and gets none twice.
  std::string states;
  if (newcomer) {
    for (const auto& [subject, line] : standing) states += line;
  }
  lock.unlock();
  taken.notify_one();
  for (const auto& client : std::set(clients)) client->send(lines);
  if (!newcomer) return;
  clients.insert(newcomer);
  newcomer->send(states);
}

void Server::Parts::open_at(std::chrono::steady_clock::time_point time, const lmr_event& open) {
  const auto timer = openings.emplace(openings.end(), io, time);
  timer->async_wait([this, timer, open](error_code cancelled) {
    openings.erase(timer);
    if (cancelled) return;
    const auto line = open_line(open);
    for (const auto& client : std::set(clients)) client->send(line);
    host.event(&host, &open);
  });
}

Server::Server(const lmr_host& host, std::string_view listen)
    : parts_(new Parts{host, parse_endpoint(listen)}) {}

Server::~Server() {
  Parts& parts = *parts_;
  if (!parts.thread.joinable()) return;
  asio::post(parts.io, [&parts] {
    error_code ignored;
    parts.acceptor.close(ignored);
    parts.pause.cancel();
    for (auto& timer : parts.openings) timer.cancel();
    parts.io.stop();
    for (const auto& client : std::set(parts.clients)) client->finish();
  });
  parts.thread.join();
  parts.host.link(&parts.host, 0, "stopped");
}

void Server::start() {
  Parts& parts = *parts_;
  const auto address = spell(parts.endpoint);
  try {
    parts.acceptor.open(parts.endpoint.protocol());
    parts.acceptor.set_option(tcp::acceptor::reuse_address(true));
    parts.acceptor.bind(parts.endpoint);
    parts.acceptor.listen();
  } catch (const boost::system::system_error& error) {
    throw std::runtime_error(
        fmt::format("cannot listen on {}: {}", address, error.code().message()));
  }
  parts.accept();
  parts.host.link(&parts.host, 1, ("listening on " + address).c_str());
  parts.thread = std::thread([&parts] { parts.run(); });
}

void Server::broadcast(const lmr_indication& indication) {
  const std::string line = indication_line(indication);
  Parts& parts = *parts_;
  std::unique_lock lock(parts.mutex);
  parts.taken.wait(lock, [&] { return parts.handed_over.size() < most_handed_over; });
  if (parts.handed_over.empty()) asio::post(parts.io, [&parts] { parts.send_handed_over(); });
  parts.handed_over += line;

  const bool alert = indication.kind == LMR_INDICATION_ALERT;
  if (!alert && indication.kind != LMR_INDICATION_PRIORITY) return;
  const Parts::Subject subject(indication.talkgroup, indication.line_radio, indication.target,
                               alert ? indication.user : "");
  if (alert ? indication.on != 0 : indication.priority != LMR_PRIORITY_NORMAL) {
    parts.standing[subject] = line;
  } else {
    parts.standing.erase(subject);
  }
}

void Server::open_after(std::chrono::milliseconds delay, const lmr_indication& talker) {
  const lmr_event open{.size = sizeof open,
                       .kind = LMR_EVENT_CHANNEL_OPEN,
                       .talkgroup = talker.talkgroup,
                       .radio = talker.line_radio,
                       .ticket = talker.ticket,
                       .target = talker.target};
  const auto time = std::chrono::steady_clock::now() + delay;
  asio::post(parts_->io, [&parts = *parts_, time, open] { parts.open_at(time, open); });
}

}  // namespace lmr::sim
