#include "engine/job/job_points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <optional>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job_values.hpp"
#include "engine/network/edge_rows.hpp"

namespace episweep {
namespace {

/// For each title, whether its column is used: those that `chosen` lists, or all that have a title.
/// So the row numbers that pandas and R write are left out.
std::vector<bool> used_columns(const std::vector<std::string>& titles, const Entry* chosen) {
  std::vector<bool> used(titles.size());
  if (chosen == nullptr) {
    std::transform(titles.begin(), titles.end(), used.begin(),
                   [](const std::string& title) { return !title.empty(); });
    return used;
  }
  for (const std::string& name : texts_of(*chosen)) {
    used[word_in(*chosen, name, titles, "column")] = true;
  }
  return used;
}

void add_row(const EdgeRows& rows, const EdgeRow& row, const std::vector<bool>& used,
             std::vector<Entry>& columns) {
  const std::span<const std::string_view> cells = rows.cells();
  if (cells.size() > columns.size()) {
    throw rows.error(row, fmt::format("the row has {} cells and the header {}; give each column a "
                                      "title, and write numbers with a decimal point",
                                      cells.size(), columns.size()));
  }
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!used[i]) continue;
    Entry& column = columns[i];
    if (i >= cells.size() || cells[i].empty()) {
      throw rows.error(row, fmt::format("{} has no value; fill it in, or name the columns to use "
                                        "with columns = [...] under [points]",
                                        in_quotes(column.key)));
    }
    column.value.items.push_back({.text = std::string(cells[i])});
    column.spelling.append(cells[i]).append(", ");
  }
}

std::vector<Entry> read_table(const std::string& path, const Entry* chosen) {
  const std::string text = read_text_file(path, max_job_bytes);
  EdgeRows rows(text, path);
  const std::optional<EdgeRow> header = rows.next();
  if (!header) throw InputError(path + ": the file is empty; give it a header and some rows");
  const std::vector<std::string> titles(rows.cells().begin(), rows.cells().end());
  if (std::all_of(titles.begin(), titles.end(), [](const auto& t) { return to_number(t); })) {
    throw rows.error(*header, "the first row must name the parameters, as in dilution,mobility");
  }
  const std::vector<bool> used = used_columns(titles, chosen);

  std::vector<Entry> columns;
  columns.reserve(titles.size());
  for (const std::string& title : titles) {
    columns.push_back({.key = title, .value = {.kind = Entry::Value::Kind::list}, .where = path});
  }
  while (const std::optional<EdgeRow> row = rows.next()) add_row(rows, *row, used, columns);
  std::erase_if(columns, [](const Entry& column) { return column.value.items.empty(); });
  if (columns.empty()) throw InputError(path + ": the table has no values; add some rows");
  return columns;
}

}  // namespace

std::string take_points(std::vector<Entry>& entries, const std::string& job_file) {
  const auto of_points = [](const Entry& entry) { return entry.section == Entry::Section::points; };
  const std::array<std::string, 2> table_keys{"file", "columns"};
  const auto is_about_table = [&](const Entry& entry) {
    return of_points(entry) && match_name(entry.key, table_keys);
  };
  std::vector<Entry> about_table;
  std::copy_if(entries.begin(), entries.end(), std::back_inserter(about_table), is_about_table);
  std::erase_if(entries, is_about_table);
  const Entries table = take_entries(about_table, Entry::Section::points, table_keys);
  const Entry* chosen = table.contains("columns") ? &table.at("columns") : nullptr;

  std::string path;
  if (table.contains("file")) {
    const Entry& file = table.at("file");
    path = path_of(file, job_file);
    std::vector<Entry> columns;
    try {
      columns = read_table(path, chosen);
    } catch (const InputError& error) {
      if (chosen != nullptr && std::string_view(error.what()).starts_with(chosen->where)) throw;
      throw error_at(file, error.what());
    }
    for (Entry& column : columns) {
      column.section = Entry::Section::points;
      column.overrides = file.overrides;
    }
    const auto overrides = [](const Entry& entry) { return entry.overrides; };
    entries.insert(std::find_if(entries.begin(), entries.end(), overrides), columns.begin(),
                   columns.end());
  } else if (chosen != nullptr) {
    throw error_at(*chosen, "columns chooses from a table; name it with file = \"points.csv\"");
  }

  for (Entry& entry : entries) {
    if (!of_points(entry)) continue;
    entry.is_column = true;
    entry.section =
        fold_name(entry.key) == "seed" ? Entry::Section::top : Entry::Section::parameters;
  }
  return path;
}

}  // namespace episweep
