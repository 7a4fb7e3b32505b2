#include "iwf/status/server.hpp"

#include <fmt/core.h>
#include <sys/socket.h>

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>

#include "iwf/status/event_text.hpp"
#include "iwf/status/protocol.hpp"

namespace iwf::status {
namespace {

using Stream = boost::asio::posix::stream_descriptor;

std::string event_line_now(const Event& event) {
  return event_line(event, std::chrono::system_clock::now());
}

/// One client. The next request is read only once the last reply has left, so a client that does
/// not read costs one reply, and a watcher's backlog.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Loop& loop, int socket, const Sources& sources)
      : loop_(loop), stream_(loop.context(), socket), sources_(sources) {}

  bool open() const { return stream_.is_open(); }
  bool watching() const { return watching_ && open(); }

  void close() {
    boost::system::error_code ignored;
    stream_.close(ignored);
    output_ = {};
    // Not at once: the stream may be telling us a line.
    if (feed_) loop_.post([feed = std::move(feed_)] {});
  }

  /// Answers the requests that have come in, then waits for whatever must happen next.
  void serve() {
    while (open() && output_.empty() && !awaiting_ && answer_next()) flush();
    if (!open() || !output_.empty() || awaiting_ || reading_) return;
    if (!input_ended_) {
      reading_ = true;
      when(Stream::wait_read, &Connection::on_readable);
    } else if (watching_ || feed_) {
      // `echo ... | socat` has closed only its sending half, and still listens.
      reading_ = true;
      when(Stream::wait_error, &Connection::close);
    } else {
      close();
    }
  }

  void tell(const std::string& line) {
    if (dropped_ > 0 || output_.size() >= Server::longest_backlog) {
      ++dropped_;
      return;
    }
    output_ += line;
    flush();
  }

 private:
  void when(Stream::wait_type ready, void (Connection::*step)()) {
    stream_.async_wait(ready, [self = shared_from_this(), step](boost::system::error_code error) {
      if (error) self->close();
      if (self->open()) ((*self).*step)();
    });
  }

  void on_readable() {
    reading_ = false;
    std::array<char, 1024> piece{};
    const auto count = recv(stream_.native_handle(), piece.data(), piece.size(), 0);
    if (count < 0 && errno != EAGAIN && errno != EINTR) return close();
    if (count > 0) input_.append(piece.data(), count);
    if (count == 0) {
      input_ended_ = true;
      if (!input_.empty() && input_.back() != '\n') input_ += '\n';
    }
    serve();
  }

  void on_writable() {
    writing_ = false;
    flush();
    serve();
  }

  /// False if more input is needed.
  bool answer_next() {
    const auto length = std::min(input_.find('\n'), input_.size());
    const bool whole = length < input_.size();
    if (!skipping_ && length > longest_request) {
      output_ = refusal_line(fmt::format("the line is longer than {} bytes", longest_request));
      skipping_ = true;
      return true;
    }
    if (whole && !skipping_) reply_to(std::string_view(input_).substr(0, length));
    if (whole || skipping_) input_.erase(0, length + 1);
    if (whole) skipping_ = false;
    return whole;
  }

  void reply_to(std::string_view request) {
    try {
      auto reply = answer(request, sources_);
      output_ = std::move(reply.line);
      watching_ = watching_ || reply.watch;
      if (reply.later) await(reply);
      if (reply.stream) follow(reply);
    } catch (const std::exception& fault) {
      awaiting_ = false;
      output_ = refusal_line(fmt::format("internal error: {}", fault.what()));
    }
  }

  void await(const Reply& reply) {
    awaiting_ = true;
    reply.later([self = shared_from_this()](const std::string& line) {
      self->loop_.post([self, line] {
        self->awaiting_ = false;
        self->output_ += line;
        self->flush();
        self->serve();
      });
    });
  }

  void follow(const Reply& reply) {
    auto feed = reply.stream([weak = weak_from_this()](const std::string& line) {
      if (const auto self = weak.lock(); self && self->open()) self->tell(line);
    });
    output_ = feed ? "{\"ok\":true}\n" : refusal_line(feed.error().message);
    if (feed) feed_ = std::move(*feed);
  }

  void flush() {
    while (open() && !writing_ && !output_.empty()) {
      const auto count =
          send(stream_.native_handle(), output_.data(), output_.size(), MSG_NOSIGNAL);
      if (count >= 0) {
        output_.erase(0, count);
      } else if (errno == EAGAIN) {
        writing_ = true;
        when(Stream::wait_write, &Connection::on_writable);
      } else if (errno != EINTR) {
        return close();
      }
      if (output_.empty() && dropped_ > 0) {
        output_ = event_line_now(dropped_event(std::exchange(dropped_, 0)));
      }
    }
  }

  Loop& loop_;
  Stream stream_;
  Sources sources_;
  std::shared_ptr<void> feed_;
  std::string input_;
  std::string output_;
  std::size_t dropped_ = 0;
  bool reading_ = false;
  bool writing_ = false;
  bool input_ended_ = false;
  /// The rest of an over-long line is still to come.
  bool skipping_ = false;
  bool watching_ = false;
  /// An answer is still being made.
  bool awaiting_ = false;
};

class SocketServer final : public Server {
 public:
  SocketServer(Loop& loop, std::unique_ptr<SocketFile> file, const Sources& sources)
      : loop_(loop), sources_(sources), file_(std::move(file)), pause_(loop.scheduler()) {
    await_clients();
  }
  ~SocketServer() override {
    for (const auto& connection : connections_) connection->close();
  }

  void publish(const Event& event) override {
    std::string line;
    for (const auto& connection : connections_) {
      if (!connection->watching()) continue;
      if (line.empty()) line = event_line_now(event);
      connection->tell(line);
    }
  }

  bool wants_debug() const override {
    return std::any_of(connections_.begin(), connections_.end(),
                       [](const auto& connection) { return connection->watching(); });
  }

 private:
  void await_clients() {
    watch_ = loop_.watch(file_->listener(), [this] { admit(); });
  }

  void admit() {
    const int socket = accept4(file_->listener(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0) {
      if (errno == EAGAIN) return;
      // With no descriptor left the listener stays readable, and would keep the loop spinning.
      watch_.reset();
      return pause_.start(100ms, [this] { await_clients(); });
    }
    std::erase_if(connections_, [](const auto& connection) { return !connection->open(); });
    const auto connection = std::make_shared<Connection>(loop_, socket, sources_);
    if (connections_.size() >= most_clients) {
      connection->tell(refusal_line(fmt::format("{} clients are connected already", most_clients)));
      return connection->close();
    }
    connections_.push_back(connection);
    connection->serve();
  }

  Loop& loop_;
  Sources sources_;
  std::unique_ptr<SocketFile> file_;
  std::unique_ptr<Loop::Watch> watch_;
  Timer pause_;
  std::vector<std::shared_ptr<Connection>> connections_;
};

}  // namespace

Result<std::unique_ptr<Server>> Server::start(Loop& loop, const std::string& path,
                                              const Sources& sources) {
  auto file = SocketFile::create(path);
  if (!file) return file.error();
  return {std::make_unique<SocketServer>(loop, std::move(*file), sources)};
}

}  // namespace iwf::status
