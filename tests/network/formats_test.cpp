#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "engine/random/stream.hpp"
#include "tests/network/reading.hpp"

namespace episweep::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;
using Layout = EdgeListOptions::Layout;
using Weights = EdgeListOptions::Weights;

const EdgeListOptions ignoring{.ignore_weights = true};
const EdgeListOptions weighing{.weights = Weights::use};
const EdgeListOptions listed{.layout = Layout::adjacency_list};
const EdgeListOptions matrix{.layout = Layout::adjacency_matrix};

const std::string coordinates = "%%MatrixMarket matrix coordinate ";

std::string graphml(const std::string& keys, const std::string& graph) {
  return "<?xml version='1.0' encoding='ISO-8859-1'?>\n<graphml>" + keys + "\n<graph " + graph +
         "</graph></graphml>\n";
}

/// One network in each form: a infects b with weight 2, c infects b with 0.5, and d is alone.
std::vector<std::pair<std::string, std::optional<Layout>>> directed_forms() {
  return {
      {coordinates + "real general\n% note\n4 4 2\n1 2 2\n3 2 .5\n", {}},
      {"%%MatrixMarket matrix array real general\n4 4\n0\n0\n0\n0\n2\n0\n.5\n0\n0\n0\n0\n0\n0\n0\n0"
       "\n0\n",
       {}},
      {"# note\nCreator \"a [ b\"\nGraph\n[ edge [ source 7 target 5 value 9 weight 2 ]\n"
       "node [ id 9 label \"d\" graphics [ id 1 ] ] node [ id 7 label \"&#97;\" ] directed 1\n"
       "node [ id 5 label \"b\" ] node [id 1 label \"c\"] edge [ source 1 target 5 weight .5 ] ]",
       {}},
      {graphml("<key id='k' for='edge' attr.name='Weight'><default>2</default></key>",
               "edgedefault='directed'><edge source='a' target='b'/><node id='d'><data key='k'>"
               "<node id='x'/></data></node><node id='a'/><node id='b'/><node id='c'/>"
               "<edge source='c' target='b'><data key='k'> 0.5 </data></edge>"),
       {}},
      {"Title\n% note\n*Network it's \"mine\n*vertices 4\n1 \"c c\" 0.1 0.2\n2 b\n3 a\n4 d\n*Arcs\n"
       "3 2 2 c Blue\n1 2 0.5\n*Edges\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
       {}},
      {"*Vertices 4\n*Matrix\n0 2 0 0\n0 0 0 0\n0 .5 0 0\n0 0 0 0\n", {}},
      {"0 2 0 0\n0 0 0 0\n0 .5 0 0\n0 0 0 0\n", Layout::adjacency_matrix},
      {"Ward 3\n;d;c;b;a\na;0;0;2;0\nb;0;0;0;0\nc;0;0;0,5;0\nd;0;0;0;0\n",
       Layout::adjacency_matrix},
      {"a b c d\na 0 2 0 0\nb 0 0 0 0\nc 0 .5 0 0\nd 0 0 0 0\n", Layout::adjacency_matrix},
      {"a b {'kind': 'x, y', 'weight': 2}\nc b {'weight': np.float64(0.5)}\nd d {}\n", {}},
      {"target,source,day,weight\nb,a,1,2\nb,c,1,0.5\nd,a,2,0\nd,d,2,1\n", {}},
  };
}

TEST(Formats, AllGiveOneDirectedAndWeightedNetwork) {
  std::set<std::string> digests;
  for (const auto& [text, layout] : directed_forms()) {
    const EdgeListOptions options{.layout = layout, .weights = Weights::use, .directed = true};
    ASSERT_EQ(read(text, options), "|0:2 2:0.5||") << text;
    digests.insert(parse_edge_list(text, "net", options).digest);
    EXPECT_EQ(read(text, {.layout = layout, .weights = Weights::use}), "1:2|0:2 2:0.5|1:0.5|");
    EXPECT_THAT(read(text, {.layout = layout}), HasSubstr("weights = \"ignore\"")) << text;
  }
  EXPECT_EQ(digests.size(), 1U);
}

TEST(Formats, ADeclaredDirectionIsNotDroppedWithoutAWord) {
  auto forms = directed_forms();
  forms.resize(forms.size() - 2);
  forms.push_back({"# Directed graph\n0 1\n", {}});
  forms.push_back({"% asym unweighted\n1 2\n", {}});
  for (const auto& [text, layout] : forms) {
    EdgeListOptions options{.ignore_weights = true, .layout = layout};
    EXPECT_THAT(warnings_of(text, options), HasSubstr("directed = true")) << text;
    options.directed = false;
    EXPECT_EQ(warnings_of(text, options), "") << text;
  }
  EXPECT_EQ(warnings_of("# Directed graph\n0 1\n1 0\n"), "");
}

TEST(Formats, AnUndirectedLinkActsBothWaysInADirectedJob) {
  const EdgeListOptions directed{.directed = true};
  EXPECT_EQ(read("*Vertices 3\n*Edges\n1 2\n*Arcslist\n2 3\n", directed), "1|0|1");
  EXPECT_EQ(read(coordinates + "pattern symmetric\n3 3 2\n2 1\n3 2\n", directed), path_of_three);
  EXPECT_EQ(read("0 1 2\n1\n2 1\n", {.layout = Layout::adjacency_list, .directed = true}),
            "|0 2|0");
}

TEST(Formats, LabelsAreIdsIfEachSiteHasItsOwn) {
  const auto ids = [](const std::string& vertices) {
    return parse_edge_list("*Vertices 2\n" + vertices + "*Edges\n1 2\n", "net").ids;
  };
  EXPECT_EQ(ids("1 z\n2 y\n").find("z"), 1U);
  EXPECT_EQ(ids("1 z\n2 y\n").find("1"), 1U);
  EXPECT_EQ(ids("1 0\n2 1\n").find("1"), 1U);
  EXPECT_EQ(ids("1 0\n2 1\n").find("2"), std::nullopt);
  EXPECT_EQ(ids("1 z\n2 z\n").find("1"), 0U);
}

TEST(Formats, MatrixMarketHasTheSitesThatItDeclares) {
  const std::string banner = coordinates + "pattern symmetric\n";
  EXPECT_EQ(read(banner + "5 5 2\n2 1\n4 2\n"), "1|0 3||1|");
  EXPECT_EQ(read(banner + "5 5 2\n2 1\n4 2\n", {.sites = 5}), path_of_three + "||");
  EXPECT_EQ(read(banner + "3 3 2\n1 0\n2 1\n"), path_of_three);
  EXPECT_EQ(read(banner + "2 1\n3 2\n"), path_of_three);
  EXPECT_EQ(read(coordinates + "integer general\n2 1 7\n3 2 7\n", ignoring), path_of_three);
  EXPECT_THAT(warnings_of(banner + "2 1\n3 2\n"), HasSubstr("size line is missing"));
  EXPECT_EQ(read("%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n1\n0\n"),
            path_of_three);
}

TEST(Formats, NameWhatIsWrong) {
  const std::string banner = coordinates + "pattern general\n";
  const std::vector<std::pair<std::string, std::string>> refusals{
      {banner + "3 3 3\n1 2\n2 3\n", "net: the size line counts 3 entries, but only 2"},
      {banner + "2 3 2\n1 2\n2 3\n", "net:2: the size line '2 3 2' is not that of a square"},
      {"My net\n" + banner + "2 2 1\n1 2\n", "net:1: 'My net' is no size line"},
      {banner + "3 3 1\n1 4\n", "net:3: '4' is no row or column"},
      {banner + "999999999 999999999 1\n1 2\n", "net:2: '999999999' should be the number of sites"},
      {"graph [\nnode [ id 1 ]\nnode [", "net:3: the GML file ends inside"},
      {"graph [ node [ id 1 ]\nnode [ id 1 ] ]", "net:2: two sites have the id '1'"},
      {"graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "net:2: a link ends at '2'"},
      {"graph [ ]\ngraph [ ]", "net:2: a second graph"},
      {"\n<graphml><graph>\n<node id='a'/>", "net:3: the XML is damaged or cut off"},
      {"<?xml version='1.0'?><gexf/>", "net:1: this XML is 'gexf'"},
      {graphml("", "><hyperedge/>"), "net:3: a hyperedge"},
      {"<!DOCTYPE graphml [<!ENTITY a SYSTEM 'absent.xml'>]><graphml>&a;</graphml>",
       "net:1: the file declares an XML entity"},
      {"*Vertices 2\n*Edges\n1 3\n", "net:3: '3' is no site"},
      {"*Vertices 2\n*Egdes\n1 2\n", "net:2: '*egdes' is no section"},
      {"*Vertices 2\n*Matrix\n0 1\n1", "net:4: the matrix ends before"},
  };
  for (const auto& [text, start] : refusals) EXPECT_THAT(read(text), StartsWith(start));
  EXPECT_THAT(read("0 1 0\n1 0 1\n", matrix), StartsWith("net:1: this row has 3 numbers"));
  EXPECT_THAT(read(",0,1\n0,0,\n1,1,\n", matrix), StartsWith("net:2: this row has 1 number"));
  EXPECT_THAT(read(",a,b\na,0,1\nc,1,0\n", matrix), StartsWith("net: the column 'b' has no row"));
  EXPECT_THAT(warnings_of("My list\na b\n", listed), HasSubstr("if it is a title"));
  EXPECT_THAT(read("0 1 2\n1 2\nend\n", listed), StartsWith("net:3: 'end' is a name among"));
}

TEST(Tables, WhatIsPlainlyNoEdgeListIsRefusedWithTheKeyThatReadsIt) {
  struct Case {
    std::string text;
    EdgeListOptions options;
    std::string advice, rows;
  };
  const std::string triangle_and_tail = "1 2|0 2|0 1 3|2";
  for (const Case& one : std::vector<Case>{
           {"0 1 2 3\n1 2\n2 3 4\n3 4\n", listed, "adjacency-list", "1 2 3|0 2|0 1 3 4|0 2 4|2 3"},
           {"a b c\nb c\nc d\nd\n", listed, "adjacency-list", triangle_and_tail},
           {"0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", matrix, "adjacency-matrix", triangle_and_tail},
           {"id,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", matrix, "adjacency-matrix", path_of_three},
           {"t i j\n20 7 8\n40 8 9\n",
            {.source_column = "i", .target_column = "3"},
            "source_column = 2 and target_column = 3",
            path_of_three}}) {
    EXPECT_THAT(read(one.text), HasSubstr(one.advice));
    EXPECT_THAT(read(one.text, ignoring), HasSubstr(one.advice));
    EXPECT_EQ(read(one.text, one.options), one.rows);
  }
  EXPECT_THAT(read("New York Rome {}\nRome Oslo {}\n", ignoring), HasSubstr("hold spaces"));
  EXPECT_THAT(read("0 2\n1 {}\n2 {}\n", ignoring), HasSubstr("multiline"));
  EXPECT_THAT(read("% bip unweighted\n1 1\n1 2\n"), HasSubstr("bipartite"));
}

TEST(Tables, AnEdgeListWithUnevenRowsStillRuns) {
  EXPECT_EQ(read("1 2 1\n2 3\n3 2 2 1\n", ignoring), path_of_three);
}

TEST(Tables, AFewContactsRunWithAWarning) {
  const std::string text = "20 7 9\n40 7 8\n60 8 9\n";
  EXPECT_THAT(read(text), HasSubstr("source_column = 2"));
  EXPECT_THAT(warnings_of(text, ignoring), HasSubstr("source_column = 2"));
  EXPECT_EQ(warnings_of(text, {.ignore_weights = true, .layout = Layout::edges}), "");
  EXPECT_EQ(read(text, {.source_column = "2", .target_column = "3"}), "1 2|0 2|0 1");
}

TEST(Tables, ContactsAmongPeopleWhoSeldomMeetAgainRunWithAWarning) {
  const std::string rest = "40 3 4\n60 5 6\n80 7 8\n100 8 9\n";
  EXPECT_THAT(warnings_of("20 1 2\n" + rest, ignoring), HasSubstr("source_column = 2"));
  EXPECT_EQ(warnings_of(rest + "20 1 2\n", ignoring), "");
}

TEST(Tables, NamesOfTwoWordsRunWithAWarning) {
  const std::string text = "Ann Lee club 1\nAnn Lee choir 2\nBo Lee club 1\nBo Lee gym 3\n";
  EXPECT_THAT(warnings_of(text, ignoring), HasSubstr("names held spaces"));
  EXPECT_EQ(warnings_of("Ann Bo club\nAnn Cy choir\nBo Cy club\nBo Di gym\n", ignoring), "");
}

TEST(Tables, ManyContactsAreToldFromWeightedLinks) {
  Stream stream({1, 0}, Purpose::network);
  for (const std::uint32_t sites : {5, 20, 60}) {
    std::string contacts;
    std::string weighted;
    for (int row = 0; row < 3000; ++row) {
      const Site a = stream.below(sites);
      const Site b = (a + 1 + stream.below(sites - 1)) % sites;
      contacts += fmt::format("{} {} {}\n", 20 * (row / 3), a, b);
      weighted += fmt::format("{} {} {}\n", 100 + row, b, stream.below(sites));
    }
    EXPECT_THAT(read(contacts, ignoring), HasSubstr("source_column = 2"));
    EXPECT_EQ(warnings_of(weighted, ignoring), "");
  }
}

TEST(Weights, TheRowsOfALinkAddUpUnlessAllIsSaidTwice) {
  EXPECT_EQ(read("0 1 2\n1 0 2\n1 2 3\n2 1 3\n", weighing), "1:2|0:2 2:3|1:3");
  EXPECT_EQ(warnings_of("0 1 2\n1 0 2\n", weighing), "");
  EXPECT_EQ(read("0 1 2\n1 0 2\n1 2 3\n", weighing), "1:4|0:4 2:3|1:3");
  EXPECT_THAT(warnings_of("0 1 2\n0 1 2\n", weighing), HasSubstr("added up"));
  EXPECT_EQ(read("0 1\n1 0\n1 2 x\n", {.weights = Weights::count}), "1:2|0:2 2:1|1:1");
  EXPECT_EQ(read("0 1 .1\n0 1 .2\n0 1 .3\n", weighing), read("0 1 .3\n1 0 .2\n0 1 .1\n", weighing));
}

TEST(Weights, AreTakenOnlyFromAColumnThatIsClear) {
  const std::string calls = "# source, target, time, length\n0,1,100,3\n";
  EXPECT_THAT(read(calls, weighing), HasSubstr("name theirs with weight_column"));
  EXPECT_EQ(read(calls, {.weight_column = "Length", .weights = Weights::use}), "1:3|0:3");
  EXPECT_THAT(read(calls, {.weight_column = "lenght", .weights = Weights::use}),
              HasSubstr("did you mean 'length'"));
  EXPECT_THAT(read("0 1\n", weighing), HasSubstr("no weights"));
  for (const std::string cell : {"-1", "nan", "1,000", "x", ""}) {
    EXPECT_THAT(read("0;1;2\n1;2;" + cell, weighing), StartsWith("net:2: column 3 holds")) << cell;
  }
}

TEST(Weights, AndDirectionAreInTheDigestWhenTheyAreUsed) {
  const auto digest = [](const char* text, const EdgeListOptions& options) {
    return parse_edge_list(text, "net", options).digest;
  };
  const std::string plain = digest("0 1\n1 2\n", {});
  EXPECT_EQ(digest("0 1 1\n1 2 1\n", weighing), plain);
  EXPECT_EQ(digest("0 1 2\n1 2 1\n", ignoring), plain);
  const std::set<std::string> all{
      plain, digest("0 1 2\n1 2 1\n", weighing), digest("0 1 1\n1 2 2\n", weighing),
      digest("0 1\n1 2\n", {.directed = true}), digest("0 1\n2 1\n", {.directed = true})};
  EXPECT_EQ(all.size(), 5U);
}

}  // namespace
}  // namespace episweep::test
