#include "engine/store/result_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>

#include "engine/store/read_errors.hpp"

namespace episweep {
namespace {

[[noreturn]] void refuse_foreign(const std::filesystem::path& path) {
  // xarray writes this older format unasked, where it finds SciPy and no netCDF4.
  if (std::string magic(3, '\0'); std::filesystem::is_regular_file(path) &&
                                  std::ifstream(path).read(magic.data(), 3) && magic == "CDF") {
    throw UnreadableFile(
        path.string() +
        R"(: it is netCDF-3, which episweep cannot read; save it with to_netcdf(path, engine="h5netcdf"))");
  }
  throw UnreadableFile(fmt::format("{}: not an episweep result file", path.string()));
}

/// `reason` is why a read failed.
void check_not_replaced(const std::filesystem::path& path, std::string_view reason) {
  if (reason != std::generic_category().message(ESTALE)) return;
  throw ReplacedFile(
      fmt::format("{}: it was replaced while it was being read; try again", path.string()));
}

}  // namespace

ResultFile::ResultFile(std::filesystem::path path) : path_(std::move(path)), root_(open()) {
  const std::int64_t version = read([&](const h5::Handle& root) {
    if (!h5::has_attribute(root, "format") || h5::text(root, "format") != format_name) {
      refuse_foreign(path_);
    }
    return h5::integer(root, "format_version");
  });
  if (version > format_version) {
    throw InputError(fmt::format(
        "{}: the file has format version {}, and this episweep reads up to {}; use a newer one",
        path_.string(), version, format_version));
  }
}

h5::Handle ResultFile::open() const {
  if (access(path_.c_str(), R_OK) != 0) {
    throw InputError(fmt::format("{}: cannot read the file: {}", path_.string(),
                                 std::generic_category().message(errno)));
  }
  if (!std::filesystem::is_regular_file(path_)) refuse_foreign(path_);
  try {
    return h5::open_file(path_);
  } catch (const h5::Error& error) {
    check_not_replaced(path_, error.what());
    if (H5Fis_hdf5(path_.c_str()) <= 0) refuse_foreign(path_);
    report_damage(error.what());
  }
}

std::string ResultFile::text(const std::string& attribute) const {
  return read([&](const h5::Handle& root) { return h5::text(root, attribute); });
}

Progress ResultFile::progress() const {
  return read([&](const h5::Handle& root) {
    const h5::Handle state = h5::open_group(root, state_group);
    const std::int64_t shard = h5::integer(root, "shard");
    const std::int64_t shards = h5::integer(root, "shards");
    if (shard < 0 || shard >= shards || shards > Shard::most) report_damage("no such shard");
    return Progress{
        .shard = {static_cast<std::uint32_t>(shard), static_cast<std::uint32_t>(shards)},
        .done = static_cast<std::uint64_t>(h5::integer(state, "done")),
        .wanted = static_cast<std::uint64_t>(h5::integer(state, "wanted")),
        .whole_job = static_cast<std::uint64_t>(h5::integer(state, "whole_job")),
        .core_seconds = h5::real(state, "core_seconds"),
        .rate = h5::real(state, "rate")};
  });
}

void ResultFile::verify(std::size_t part, std::size_t parts) const {
  read([&](const h5::Handle& root) {
    std::vector<std::string> names = h5::members(root);
    std::erase(names, state_group);
    for (const std::string& name : h5::members(h5::open_group(root, state_group))) {
      names.push_back(fmt::format("{}/{}", state_group, name));
    }
    for (std::size_t i = part; i < names.size(); i += parts) h5::Dataset(root, names[i]).verify();
  });
}

void ResultFile::report_damage(std::string_view reason) const {
  check_not_replaced(path_, reason);
  throw UnreadableFile(fmt::format("{}: the file is damaged ({})", path_.string(), reason));
}

void write_progress(const h5::Handle& root, const h5::Handle& state, const Progress& progress) {
  h5::set_integer(root, "shard", progress.shard.index);
  h5::set_integer(root, "shards", progress.shard.count);
  h5::set_integer(root, "complete", progress.complete() ? 1 : 0);
  h5::set_integer(state, "done", static_cast<std::int64_t>(progress.done));
  h5::set_integer(state, "wanted", static_cast<std::int64_t>(progress.wanted));
  h5::set_integer(state, "whole_job", static_cast<std::int64_t>(progress.whole_job));
  h5::set_real(state, "core_seconds", progress.core_seconds);
  h5::set_real(state, "rate", progress.rate);
}

}  // namespace episweep
