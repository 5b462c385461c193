// How long it takes to load ten million random links among a million ids with gaps, in no order.

#include <benchmark/benchmark.h>
#include <fmt/os.h>
#include <unistd.h>

#include <filesystem>

#include "bench/plain/splitmix.hpp"
#include "engine/base/log.hpp"
#include "engine/network/edge_list.hpp"

namespace episweep {
namespace {

void write_links(const std::filesystem::path& file, const char* prefix) {
  auto out = fmt::output_file(file.string());
  plain::SplitMix random(1);
  const auto id = [&] { return 7 * random.below(1'000'000); };
  for (int line = 0; line < 10'000'000; ++line) out.print("{0}{1}\t{0}{2}\n", prefix, id(), id());
}

void edge_list(benchmark::State& state, const char* prefix) {
  const auto file =
      std::filesystem::temp_directory_path() / fmt::format("episweep-edges-{}.txt", getpid());
  write_links(file, prefix);
  episweep::set_log_level(episweep::LogLevel::warning);
  for ([[maybe_unused]] auto iteration : state) {
    state.counters["sites"] = read_edge_list(file).graph->sites();
  }
  std::filesystem::remove(file);
}

void repeat(benchmark::internal::Benchmark* bench) {
  bench->Iterations(1)->Repetitions(3)->ReportAggregatesOnly()->Unit(benchmark::kSecond);
}

BENCHMARK_CAPTURE(edge_list, numbers, "")->Apply(repeat);
BENCHMARK_CAPTURE(edge_list, names, "user")->Apply(repeat);

}  // namespace
}  // namespace episweep
