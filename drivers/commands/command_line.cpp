#include "drivers/commands/command_line.hpp"

#include <fmt/format.h>
#include <spdlog/cfg/env.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <iostream>
#include <new>
#include <thread>

#include "drivers/commands/commands.hpp"
#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/base/version.hpp"
#include "engine/cluster/launcher.hpp"

namespace episweep {
namespace {

/// How long a further copy of the program holds back a complaint that the first may be making too.
constexpr std::chrono::seconds first_copy_precedence{5};

void log_to_stderr(std::optional<int> rank) {
  spdlog::set_default_logger(std::make_shared<spdlog::logger>(
      "episweep", std::make_shared<spdlog::sinks::stderr_color_sink_mt>()));
  spdlog::set_pattern(rank ? fmt::format("%T [rank {}] %^%l%$: %v", *rank) : "%^%l%$: %v");
  spdlog::cfg::load_env_levels();
}

/// A launcher joins the output of its tasks, unless each was given a file. Returns whether this
/// one's is dropped, so as not to repeat the first's.
bool drop_repeated_output(const Launch& launch) {
  std::error_code unknown;
  if (!launch.is_further_copy || std::filesystem::is_regular_file("/dev/stdout", unknown)) {
    return false;
  }
  return std::freopen("/dev/null", "w", stdout) != nullptr;
}

bool is_operand(const Option& option) {
  return !option.name.starts_with('-');
}

void declare(CLI::App& parser, const Option& option) {
  const std::string names =
      option.short_name.empty() ? option.name : option.short_name + "," + option.name;
  if (option.kind == Option::Kind::flag) {
    parser.add_flag(names, option.help)->disable_flag_override();
    return;
  }
  CLI::Option* added = parser.add_option(names, CLI::callback_t{}, option.help);
  added->type_name(option.value_name)->required(option.required);
  if (option.kind == Option::Kind::many) {
    added->take_all();
    if (is_operand(option)) added->expected(1, -1)->allow_extra_args();
  }
}

void declare(CLI::App& program, const Command& command) {
  CLI::App* parser = program.add_subcommand(command.name, command.summary);
  parser->footer("Example:\n  " + command.example);
  for (const Option& option : command.options) declare(*parser, option);
}

Arguments arguments_of(const Command& command, const CLI::App& parser) {
  Arguments::Values values;
  for (const Option& option : command.options) {
    const CLI::Option* given = parser.get_option(option.name);
    if (given->count() > 0) values[option.name] = given->results();
  }
  return Arguments(std::move(values));
}

/// The complaint about a word that a command has no use for.
std::string unexpected(const std::string& word, const Command& command) {
  if (!word.starts_with('-')) return fmt::format("unexpected argument {}", in_quotes(word));
  std::vector<std::string> names;
  for (const Option& option : command.options) {
    if (!is_operand(option)) names.push_back(option.name);
  }
  const std::string name = word.substr(0, word.find('='));
  const std::optional<std::string> closest = closest_name(name, names);
  return fmt::format("unknown option {}{}", in_quotes(name),
                     closest ? fmt::format(" (did you mean {}?)", *closest) : "");
}

InputError usage_error(const CLI::ParseError& error, const CLI::App& program,
                       std::span<const Command> commands) {
  const std::vector<std::string> extras = program.remaining(true);
  std::vector<std::string> names;
  for (const Command& command : commands) {
    names.push_back(command.name);
    if (!program.got_subcommand(command.name)) continue;
    return InputError{fmt::format("{}; see '{} {} --help'",
                                  extras.empty() ? error.what() : unexpected(extras[0], command),
                                  program.get_name(), command.name)};
  }
  const std::string typed = extras.empty() ? "" : extras[0];
  return InputError{
      fmt::format("{}; {} (see '{} --help')",
                  extras.empty() ? "a command is needed" : "unknown command " + in_quotes(typed),
                  did_you_mean(typed, names), program.get_name())};
}

ExitStatus dispatch(int argc, char** argv, const Registry& registry,
                    std::span<const Command> commands) {
  CLI::App program("Sweeps stochastic epidemic models over grids of parameters.",
                   std::filesystem::path(argv[0]).filename().string());
  program.set_version_flag("--version", fmt::format("episweep {}", program_version()));
  program.require_subcommand(1);
  program.footer(
      fmt::format("Example:\n  {0} models zombie > job.toml\n  {0} run job.toml -o out.h5\n"
                  "  {0} show out.h5\n\n"
                  "Exit status: 0 complete, 1 failure, 2 bad input, 3 stopped early and resumable",
                  program.get_name()));
  for (const Command& command : commands) declare(program, command);

  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    program.exit(request);
    return ExitStatus::complete;
  } catch (const CLI::ParseError& error) {
    throw usage_error(error, program, commands);
  }
  for (const Command& command : commands) {
    const CLI::App* parser = program.get_subcommand(command.name);
    if (parser->parsed()) return command.run(arguments_of(command, *parser), registry);
  }
  throw std::logic_error("no command was chosen");
}

void flush_results() {
  if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw std::runtime_error("cannot write to standard output; is the disk full?");
  }
}

}  // namespace

int command_line(int argc, char** argv, const Registry& registry,
                 std::span<const Command> commands) {
  const Launch launch = this_launch();
  log_to_stderr(launch.rank);
  const bool muted = drop_repeated_output(launch);

  ExitStatus status = ExitStatus::failure;
  try {
    const ExitStatus outcome = dispatch(argc, argv, registry, commands);
    flush_results();
    status = outcome;
    if (muted && launch.rank == 1 && !mpi_was_started()) {
      log_info("only rank 0 prints; to keep the output of another, send it to a file");
    }
  } catch (const InputError& error) {
    // If the first copy fails too, mpirun ends this one meanwhile, and the complaint comes once.
    if (launch.is_further_copy) std::this_thread::sleep_for(first_copy_precedence);
    status = ExitStatus::bad_input;
    log_error("{}", error.what());
  } catch (const std::bad_alloc&) {
    log_error("out of memory");
  } catch (const std::exception& error) {
    log_error("{}", error.what());
  }
  return static_cast<int>(status);
}

int command_line(int argc, char** argv, const Registry& registry) {
  return command_line(argc, argv, registry, all_commands());
}

}  // namespace episweep
