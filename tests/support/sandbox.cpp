#include "support/sandbox.hpp"

#include <ldgbm/simulator/process.hpp>
#include <ldgbm/support/file.hpp>
#include <stdexcept>

namespace ldgbm::test {

double Outcome::number(const std::string& key) const {
  const std::size_t at = output.find('"' + key + "\":");
  if (at == std::string::npos) throw std::runtime_error("no " + key + " in: " + output + errors);
  return std::stod(output.substr(output.find_first_not_of('[', at + key.size() + 3)));
}

void Sandbox::write(const std::string& name, const std::string& bytes) const {
  support::write_file(path(name), bytes);
}

std::string Sandbox::read(const std::string& name) const {
  return support::read_file(path(name), std::size_t{1} << 28U);
}

void Sandbox::script(const std::string& name, const std::string& body) const {
  write(name, "#!/bin/sh\n" + body + "\n");
  std::filesystem::permissions(path(name), std::filesystem::perms::owner_all);
}

Outcome Sandbox::shell(const std::string& commands) const {
  const std::string preamble = R"(export PATH="$1:$PATH" SOURCE="$2" LC_ALL=C
await() { for _ in $(seq 6000); do eval "$1" && return; sleep 0.01; done; echo "never: $1" >&2; exit 99; }
)";
  const simulator::Exit exit = simulator::run_process(
      {{simulator::find_program("bash"), "-c", preamble + commands, "bash", PROGRAM_FOLDER, SOURCE_FOLDER},
       folder_.path(),
       600});
  int code = exit.failure.empty() ? 0 : -1;
  if (exit.failure.starts_with("exited")) code = std::stoi(exit.failure.substr(exit.failure.rfind(' ')));
  return {code, exit.output.text(), exit.errors.text()};
}

}  // namespace ldgbm::test
