#include "engine/network/edge_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/base/unicode.hpp"
#include "engine/network/edge_rows.hpp"
#include "engine/network/formats/formats.hpp"

namespace episweep {
namespace {

using Layout = EdgeListOptions::Layout;

struct Format {
  bool (*recognises)(std::string_view text);
  EdgeTable (*read)(const Source& source);
};

constexpr std::array<Format, 4> formats{{{is_matrix_market, read_matrix_market},
                                         {is_xml, read_graphml},
                                         {is_pajek, read_pajek},
                                         {is_gml, read_gml}}};

/// The formats that are not read, and that could pass for a table of names.
void refuse_other_formats(const Source& source) {
  const std::optional<EdgeRow> first = EdgeRows(source.text, source.name).next_line();
  if (!first) return;
  std::string line = fold_name(trim(first->text).substr(0, 100));
  std::string_view format;
  if (line == "{" || line == "[" || line.starts_with("{\"") || line.starts_with("[{") ||
      line.starts_with("[[")) {
    format = "JSON";
  } else if (line.substr(0, 13).find("graph") != std::string::npos && line.ends_with('{')) {
    format = "Graphviz's DOT";
  } else if (line == "dl" || line.starts_with("dln=")) {
    format = "UCINET's DL";
  } else {
    return;
  }
  throw source.error(first->line, fmt::format("this looks like {}, which cannot be read; save the "
                                              "network as GraphML, GML, Pajek or an edge list",
                                              format));
}

void refuse_chosen_ends(const Source& source, const EdgeTable& table) {
  if (!source.options.chooses_ends()) return;
  throw source.error(fmt::format(
      "source_column and target_column are for edge lists, and this form is {}; remove them",
      table.form));
}

EdgeTable read_table(const Source& source) {
  const auto* const format = std::find_if(formats.begin(), formats.end(), [&](const Format& one) {
    return one.recognises(source.text);
  });
  const Layout layout = source.options.layout.value_or(Layout::edges);
  EdgeTable table;
  if (format != formats.end()) {
    table = format->read(source);
  } else if (layout == Layout::adjacency_list) {
    table = read_adjacency_list(source);
  } else if (layout == Layout::adjacency_matrix) {
    table = read_adjacency_matrix(source);
  } else {
    if (!source.options.layout) refuse_other_formats(source);
    return read_edge_rows(source);
  }
  refuse_chosen_ends(source, table);
  return table;
}

}  // namespace

EdgeTable parse_edge_table(std::string_view text, std::string_view name,
                           const EdgeListOptions& options) {
  EdgeTable table = read_table({text, name, options});
  // Names stay as they are typed where they can, since their bytes fix the order of the sites.
  if (!table.ids.has_twins()) return table;
  const std::string normal = normal_form(text);
  return read_table({normal, name, options});
}

}  // namespace episweep
