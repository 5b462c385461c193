#pragma once

// A reader for each form of file, and the test by which a format that names itself is known.
// Each reader throws InputError, naming the file, the line and the fix.

#include <string_view>

#include "engine/network/edge_table.hpp"
#include "engine/network/formats/source.hpp"

namespace episweep {

bool is_matrix_market(std::string_view text);
EdgeTable read_matrix_market(const Source& source);

bool is_gml(std::string_view text);
EdgeTable read_gml(const Source& source);

bool is_xml(std::string_view text);
EdgeTable read_graphml(const Source& source);

bool is_pajek(std::string_view text);
EdgeTable read_pajek(const Source& source);

// The layouts of a plain table.
EdgeTable read_edge_rows(const Source& source);
EdgeTable read_adjacency_list(const Source& source);
EdgeTable read_adjacency_matrix(const Source& source);

}  // namespace episweep
