#include "engine/network/formats/suspicion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string_view>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

constexpr std::size_t rows_examined = 20'000;
constexpr std::size_t cells_examined = 64;

struct Row {
  std::vector<std::string_view> cells;  ///< the first ones
  std::size_t width;
  bool has_attributes;  ///< as networkx writes them, in braces
};

struct Sample {
  std::vector<Row> rows;
  std::set<std::size_t> widths;
  bool spaced = false;  ///< blanks separate the cells
  bool whole = false;   ///< the file has no further rows
};

Sample sample_of(EdgeRows rows) {
  Sample sample;
  try {
    while (sample.rows.size() < rows_examined) {
      const std::optional<EdgeRow> row = rows.next();
      sample.whole = !row;
      if (!row) break;
      const auto cells = rows.cells();
      const auto kept = cells.first(std::min(cells.size(), cells_examined));
      const bool braces = row->text.ends_with(" {}") || is_attribute_list(cells.back());
      const std::size_t width = cells.size() - (is_attribute_list(cells.back()) ? 1 : 0);
      sample.rows.push_back({{kept.begin(), kept.end()}, width, braces});
      sample.rows.back().cells.resize(std::max<std::size_t>(std::min(kept.size(), width), 1));
      sample.widths.insert(width);
    }
  } catch (const InputError&) {
    sample.whole = false;  // the reader will come to this line and explain it
  }
  sample.spaced = rows.separator() == ' ';
  return sample;
}

using Counts = std::map<std::string_view, double>;

Counts counts_in(const Sample& sample, std::size_t column) {
  Counts counts;
  for (const Row& row : sample.rows) {
    if (column < row.cells.size()) ++counts[row.cells[column]];
  }
  return counts;
}

/// The share of the values in either column that are in both.
double overlap(const Counts& a, const Counts& b) {
  const auto both = static_cast<double>(
      std::count_if(a.begin(), a.end(), [&](auto& value) { return b.contains(value.first); }));
  return both / (static_cast<double>(a.size() + b.size()) - both);
}

/// KONECT numbers both kinds of site from 1.
std::optional<Suspicion> as_two_kinds(const Source& source, const Sample& sample) {
  if (!source.text.starts_with("% bip ")) return std::nullopt;
  if (overlap(counts_in(sample, 0), counts_in(sample, 1)) == 0) return std::nullopt;
  return Suspicion{
      "the network is bipartite, so one id stands for different sites in the two "
      "columns; put a letter before each id of the second column",
      true};
}

/// networkx ends each row with the link's attributes, so it shows where the two names must end.
std::optional<Suspicion> as_networkx(const Sample& sample) {
  const auto all_rows = [&](auto test) {
    return std::all_of(sample.rows.begin(), sample.rows.end(), test);
  };
  if (!all_rows([](const Row& row) { return !row.has_attributes || row.width != 1; })) {
    return Suspicion{
        "this looks like networkx's multiline adjacency list; write the network with "
        "write_edgelist instead",
        true};
  }
  if (sample.spaced && all_rows([](const Row& row) { return row.has_attributes; }) &&
      *sample.widths.rbegin() > 2) {
    return Suspicion{
        "the names seem to hold spaces, which also separate them; write the list with "
        "tabs between the names, as delimiter=\"\\t\" does in networkx",
        true};
  }
  return std::nullopt;
}

/// Whether the rows are a square of numbers, after `labels` columns.
std::optional<Suspicion> as_square(std::span<const Row> rows, std::size_t labels) {
  const std::size_t size = rows.size();
  const auto fits = [&](const Row& row) { return row.width == size + labels; };
  if (size < 3 || !std::all_of(rows.begin(), rows.end(), fits)) return std::nullopt;
  bool binary = true;
  bool symmetric = true;
  bool hollow = true;
  const std::size_t corner = std::min(size, cells_examined - labels);
  for (std::size_t i = 0; i < corner; ++i) {
    for (std::size_t j = 0; j < corner; ++j) {
      const std::optional<double> value = to_weight(rows[i].cells[labels + j]);
      if (!value) return std::nullopt;
      binary = binary && (*value == 0 || *value == 1);
      symmetric = symmetric && rows[i].cells[labels + j] == rows[j].cells[labels + i];
      hollow = hollow && (i != j || *value == 0);
    }
  }
  if (!binary && !symmetric && !hollow && size < 6) return std::nullopt;
  return Suspicion{"this looks like an adjacency matrix; set layout = \"adjacency-matrix\"",
                   (binary && (labels == 0 || hollow)) || (hollow && (symmetric || size > 3))};
}

std::optional<Suspicion> as_matrix(const Sample& sample) {
  if (!sample.whole) return std::nullopt;
  for (const std::size_t header : {0, 1}) {
    for (const std::size_t labels : {0, 1}) {
      if (auto found = as_square(std::span(sample.rows).subspan(header), labels)) return found;
    }
  }
  return std::nullopt;
}

/// Whether each site that a row lists, and that has a row itself, lists it back.
bool is_mutual(const Sample& sample) {
  std::map<std::string_view, std::span<const std::string_view>> lists;
  for (const Row& row : sample.rows) lists[row.cells[0]] = std::span(row.cells).subspan(1);
  std::size_t pairs = 0;
  for (const auto& [site, others] : lists) {
    for (const std::string_view other : others) {
      const auto back = lists.find(other);
      if (back == lists.end() && !sample.whole) continue;
      if (back == lists.end() || std::count(back->second.begin(), back->second.end(), site) != 1) {
        return false;
      }
      ++pairs;
    }
  }
  return pairs > 0;
}

/// In an adjacency list each site starts one row, and the further cells are sites too.
std::optional<Suspicion> as_adjacency_list(const Sample& sample) {
  const Counts first = counts_in(sample, 0);
  const Counts second = counts_in(sample, 1);
  if (first.size() < sample.rows.size()) return std::nullopt;
  const bool numeric = !is_name(sample.rows.back().cells[0]);
  std::size_t further = 0;
  std::size_t known = 0;
  std::set<std::string_view> distinct;
  bool has_repeats = false;  // within a row
  for (const Row& row : sample.rows) {
    has_repeats |= std::set(row.cells.begin(), row.cells.end()).size() < row.cells.size();
    for (std::size_t column = 2; column < row.cells.size(); ++column) {
      const std::string_view cell = row.cells[column];
      if (numeric && !to_numeric_id(cell)) return std::nullopt;
      ++further;
      distinct.insert(cell);
      known += first.contains(cell) || second.contains(cell) ? 1 : 0;
    }
  }
  const bool uneven = sample.widths.size() > 1;
  if (uneven ? !numeric && known == 0 : !is_mutual(sample)) return std::nullopt;
  const bool all_sites = known == further && distinct.size() > 1 && !has_repeats;
  return Suspicion{"this looks like an adjacency list; set layout = \"adjacency-list\"",
                   sample.widths.size() > 2 && (all_sites || sample.widths.size() > 5)};
}

/// Whether the rows start with names of two words: the first word always brings the same second,
/// and a further name follows.
bool starts_with_two_words(const Sample& sample) {
  std::map<std::string_view, std::string_view> second_words;
  for (const Row& row : sample.rows) {
    const std::vector<std::string_view>& cells = row.cells;
    if (cells.size() < 3 || !is_name(cells[0]) || !is_name(cells[2])) return false;
    if (second_words.try_emplace(cells[0], cells[1]).first->second != cells[1]) return false;
  }
  return 2 * second_words.size() <= sample.rows.size();
}

std::optional<Suspicion> as_names_with_spaces(const Sample& sample) {
  if (!sample.spaced) return std::nullopt;
  const auto ends_in_name = [](const Row& row) { return is_name(row.cells.back()); };
  if (sample.widths.size() > 1 &&
      std::all_of(sample.rows.begin(), sample.rows.end(), ends_in_name)) {
    return Suspicion{
        "the rows differ in length, as if the names held spaces; put them in double "
        "quotes, or for an adjacency list set layout = \"adjacency-list\""};
  }
  if (!starts_with_two_words(sample)) return std::nullopt;
  return Suspicion{
      "the first two columns always go together, as if the names held spaces; put them in double "
      "quotes, or separate them with tabs"};
}

Suspicion ends_elsewhere(std::string_view what, std::size_t source, bool certain) {
  return {fmt::format("{}; set source_column = {} and target_column = {}", what, source + 1,
                      source + 2),
          certain};
}

std::optional<Suspicion> by_titles(const TableHead& head) {
  const std::vector<std::string_view>& titles = head.titles;
  if (!head.header || titles.size() < 3 || names_an_end(titles[head.source])) return std::nullopt;
  constexpr std::array<std::string_view, 7> times{"time", "timestamp", "timestep",   "datetime",
                                                  "date", "tempo",     "contacttime"};
  const auto ends = std::adjacent_find(titles.begin(), titles.end(), [](auto a, auto b) {
    return names_an_end(a) && names_an_end(b);
  });
  const std::string first = fold_name(titles[head.source]);
  const bool timed = std::find(times.begin(), times.end(), first) != times.end() ||
                     (first == "t" && fold_name(titles[1]) == "i");
  if (ends != titles.end()) {
    return ends_elsewhere("the header puts the ends of a link in other columns",
                          ends - titles.begin(), timed);
  }
  if (!timed) return std::nullopt;
  return ends_elsewhere("the first column holds times, not sites", head.source + 1, true);
}

bool starts_with_rising_numbers(const Sample& sample) {
  double last = 0;
  for (const Row& row : sample.rows) {
    const std::optional<double> number = to_number(row.cells[0]);
    if (!number || *number < last) return false;
    last = *number;
  }
  return true;
}

/// In rows `t i j`, the second and third columns draw on the same ids, and the first does not.
std::optional<Suspicion> as_timed_contacts(const Sample& sample) {
  const auto has_two_sites = [](const Row& row) {
    return row.width > 2 && row.cells[1] != row.cells[2];
  };
  const auto rows = static_cast<double>(sample.rows.size());
  const auto proper =
      static_cast<double>(std::count_if(sample.rows.begin(), sample.rows.end(), has_two_sites));
  if (*sample.widths.begin() < 3 || proper < 0.99 * rows) return std::nullopt;
  const Counts second = counts_in(sample, 1);
  const Counts third = counts_in(sample, 2);
  const double shared = overlap(second, third);
  const double with_first = overlap(counts_in(sample, 0), second);
  // In a short list few people have been in both columns yet, but it is in the order of time.
  const bool as_varied = second.size() < 3 * third.size() && third.size() < 3 * second.size();
  const bool alike =
      shared >= 0.2 || (shared > 0 && as_varied && starts_with_rising_numbers(sample));
  if (third.size() < 2 || !alike || shared < 1.5 * with_first) return std::nullopt;

  // A weight would equal the id beside it this often by chance, where a second site never does.
  double coincidences = 0;
  for (const auto& [id, count] : second) {
    if (const auto found = third.find(id); found != third.end()) {
      coincidences += count * found->second / rows;
    }
  }
  return ends_elsewhere("the first column looks like a time or a row number, as in contacts t i j",
                        1, proper == rows && coincidences > 20 && shared > 0.5 && with_first < 0.1);
}

}  // namespace

std::optional<Suspicion> suspect(const Source& source, const TableHead& head) {
  if (auto found = by_titles(head)) return found;
  const Sample sample = sample_of(head.rows);
  if (sample.rows.empty() || head.source + head.target > 1) return std::nullopt;
  if (auto found = as_two_kinds(source, sample)) return found;
  if (auto found = as_networkx(sample)) return found;
  const bool titled = head.titles.size() > 1 && names_an_end(head.titles[0]);
  if (*sample.widths.rbegin() < 3 || titled) return std::nullopt;
  for (const auto test : {as_matrix, as_adjacency_list, as_names_with_spaces, as_timed_contacts}) {
    if (auto found = test(sample)) return found;
  }
  return std::nullopt;
}

}  // namespace episweep
