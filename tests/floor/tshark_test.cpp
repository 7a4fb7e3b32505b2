#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "mcptt/floor_participant.hpp"
#include "mcptt/floor_server.hpp"
#include "tests/floor/support.hpp"

namespace mcptt::test {

namespace {

std::string output_of(const std::string& command) {
  FILE* const pipe = popen(command.c_str(), "r");
  REQUIRE(pipe != nullptr);
  std::string text;
  for (int c = 0; (c = fgetc(pipe)) != EOF;) text += static_cast<char>(c);
  pclose(pipe);
  return text;
}

/// A big-endian pcap file of raw IPv4 packets.
std::string capture_of(const std::vector<FloorMessage>& messages) {
  std::string file;
  const auto put = [&file](std::initializer_list<std::size_t> words) {
    for (const auto word : words) {
      for (const int shift : {24, 16, 8, 0}) file += static_cast<char>(word >> shift);
    }
  };
  put({0xA1B2C3D4, 0x00020004, 0, 0, 65535, 101});
  for (const auto& message : messages) {
    const auto bytes = encode_floor(message);
    const std::size_t size = 28 + bytes.size();
    put({0, 0, size, size});
    put({0x45000000 | size, 0, 0x40110000, 0x7F000001, 0x7F000001});
    put({5000 << 16 | 5002, (size - 20) << 16});
    file.append(bytes.begin(), bytes.end());
  }
  return file;
}

/// For each message, its subtype and the fields that tshark found.
std::vector<std::string> dissect(const std::vector<FloorMessage>& messages) {
  std::string path = std::filesystem::temp_directory_path() / "iwf-floor-XXXXXX";
  const int descriptor = mkstemp(path.data());
  REQUIRE(descriptor >= 0);
  close(descriptor);
  std::ofstream(path, std::ios::binary) << capture_of(messages);
  // The environment carries the path, so that the shell never reads it as a command.
  setenv("IWF_CAPTURE", path.c_str(), 1);  // NOLINT(concurrency-mt-unsafe)

  std::vector<std::string> fields{"rtcp.app.subtype", "_ws.malformed", "_ws.expert",
                                  "rtcp.mcptt.granted_partys_id"};
  for (const char* name : {"user_id", "priority", "duration", "floor_ind", "msg_seq_num",
                           "perm_to_req_floor", "rej_cause.floor_deny", "rej_cause.floor_revoke",
                           "queue_pos_inf", "queue_pri_lev", "source", "msg_type", "rtcp"}) {
    fields.push_back(std::string("rtcp.app_data.mcptt.") + name);
  }
  std::string command = R"(tshark -n -r "$IWF_CAPTURE" -d udp.port==5002,rtcp -T fields)";
  for (const auto& field : fields) command += " -e " + field;
  std::istringstream lines(output_of(command));
  std::filesystem::remove(path);

  std::vector<std::string> found;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream values(line);
    std::string& summary = found.emplace_back();
    for (const auto& field : fields) {
      std::string value;
      std::getline(values, value, '\t');
      if (!value.empty()) append(summary, field.substr(field.rfind('.') + 1) + '=' + value);
    }
  }
  return found;
}

}  // namespace

TEST_CASE("when tshark reads what the machines send then it finds the values we meant") {
  if (output_of("command -v tshark").empty()) std::_Exit(77);
  std::vector<FloorMessage> sent;
  const auto from_participant = [&sent](const FloorParticipant::Outputs& outputs) {
    return sent.emplace_back(std::get<FloorMessage>(outputs.at(0)));
  };
  const auto from_server = [&sent](const FloorServer::Outputs& outputs) {
    for (const auto& output : outputs) {
      const auto* send = std::get_if<FloorServer::Send>(&output);
      if (send) sent.push_back(send->message);
    }
  };
  const FloorTime now;
  FloorParticipant participant({});
  FloorServer server({}, 77);
  const auto request = from_participant(participant.request({"sip:a@x", 9, 0x8400}, now));
  from_server(server.join(1, {.queueing = true, .top_priority = 5}, {}, now));
  from_server(server.receive(1, request, {"sip:a@x"}, now));
  server.join(2, {.queueing = true, .top_priority = 7}, {}, now);
  server.set_call(Priority::emergency);
  from_server(server.receive(1, request, {"sip:a@x"}, now));
  from_server(server.receive(2, request, {"sip:b@x", Priority::emergency}, now));
  FloorMessage position = sent.back();
  position.wants_ack = true;
  sent.push_back(position);
  from_participant(participant.receive(position, now));
  from_participant(participant.expire(now + 4s));
  from_participant(participant.release(now + 4s));

  const std::vector<std::string> meant{
      "subtype=0 user_id=sip:a@x priority=9 floor_ind=33792",
      "subtype=5 floor_ind=33792 msg_seq_num=1",
      "subtype=3 user_id=sip:a@x floor_ind=33792 floor_deny=3",
      "subtype=1 user_id=sip:a@x priority=5 duration=30 floor_ind=5120",
      ("subtype=2 granted_partys_id=sip:a@x floor_ind=5120 msg_seq_num=3 perm_to_req_floor=1 "
       "rtcp=77"),
      "subtype=6 floor_ind=5120 floor_revoke=4",
      "subtype=9 user_id=sip:a@x floor_ind=5120 queue_pos_inf=1 queue_pri_lev=7",
      "subtype=25 user_id=sip:a@x floor_ind=5120 queue_pos_inf=1 queue_pri_lev=7",
      "subtype=10 source=0 msg_type=9",
      "subtype=8 user_id=sip:a@x",
      "subtype=4 user_id=sip:a@x floor_ind=33792"};
  const auto found = dissect(sent);
  REQUIRE(found.size() == meant.size());
  for (std::size_t index = 0; index < meant.size(); ++index) CHECK(found[index] == meant[index]);
}

}  // namespace mcptt::test
