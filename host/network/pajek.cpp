// Pajek: numbered vertices, and then sections of arcs and edges, as pairs, lists or a matrix.
#include <fmt/format.h>

#include "network/builder.hpp"
#include "network/rows.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

class PajekReader {
 public:
  PajekReader(std::string_view text, const NetworkSource& source) : rows_(text, source.file, ' '), builder_(source) {}

  Network read() && {
    while (rows_.next()) {
      if (rows_.line().starts_with('*')) {
        beginSection();
      } else if (section_ == Section::Vertices) {
        const u32 node = vertex(0);
        if (rows_.fields().size() > 1) labels_[node] = rows_.fields()[1];
      } else if (section_ != Section::Other) {
        if (directed_) builder_.remark(directionIgnored);
        section_ == Section::Matrix ? addMatrixRow() : addLinks();
      }
    }
    endSection();
    builder_.preferLabels(labels_);
    return std::move(builder_).finish("Pajek");
  }

 private:
  enum class Section { Other, Vertices, Pairs, Lists, Matrix };

  void beginSection() {
    endSection();
    const std::string name = lowerCase(rows_.fields()[0]);
    if (isOneOf(name, {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"})) {
      builder_.remark("partitions and vectors ignored");
      pastNetwork_ = true;
    }
    section_ = Section::Other;
    if (name == "*network" && hasVertices_) rows_.fail("a second network begins here; save each in a file of its own");
    if (name == "*network" || pastNetwork_) return;
    if (name == "*vertices") return declareVertices();
    if (!hasVertices_) rows_.fail(quote(rows_.fields()[0]) + " comes before *Vertices");
    if (!isOneOf(name, {"*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"})) {
      rows_.fail(unknownName("section", name, {"*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"}));
    }
    section_ = name.ends_with("list") ? Section::Lists : Section::Pairs;
    if (name == "*matrix") section_ = Section::Matrix;
    directed_ = !name.starts_with("*edges");
    cells_ = 0;
  }

  void endSection() const {
    if (section_ == Section::Matrix && cells_ != matrixHeight() * matrixWidth()) {
      rows_.fail(fmt::format("the matrix has {} entries, and should have {}", cells_, matrixHeight() * matrixWidth()));
    }
  }

  void declareVertices() {
    if (hasVertices_) rows_.fail("*Vertices comes twice; save each network in a file of its own");
    const Fields& fields = rows_.fields();
    const auto count = fields.size() > 1 ? parseCount(fields[1]) : std::nullopt;
    firstMode_ = fields.size() > 2 ? parseCount(fields[2]).value_or(0) : 0;
    if (!count || firstMode_ > *count) rows_.fail("*Vertices is followed by their number");
    builder_.addNumberedNodes(*count);
    labels_.resize(*count);
    hasVertices_ = true;
    section_ = Section::Vertices;
  }

  u32 vertex(std::size_t column) const {
    if (column >= rows_.fields().size()) rows_.fail(quote(rows_.line()) + " is not two vertices");
    const std::string_view field = rows_.fields()[column];
    const u64 number = parseCount(field).value_or(0);
    if (number == 0 || number > labels_.size()) {
      rows_.fail(fmt::format("{} is not a vertex from 1 to {}", quote(field), labels_.size()));
    }
    return static_cast<u32>(number - 1);
  }

  void addLinks() {
    const Fields& fields = rows_.fields();
    const u32 from = vertex(0);
    const std::size_t end = section_ == Section::Lists ? fields.size() : 2;
    for (std::size_t column = 1; column < end; ++column) builder_.addLink(from, vertex(column));
    if (fields.size() > end && parseNumber(fields[end]) != 1) builder_.remark(weightsIgnored);
  }

  // That of a two-mode network has a row for each vertex of the first mode, and a column for each of the second.
  u64 matrixHeight() const { return firstMode_ > 0 ? firstMode_ : labels_.size(); }
  u64 matrixWidth() const { return labels_.size() - firstMode_; }

  void addMatrixRow() {
    for (const std::string_view field : rows_.fields()) {
      const std::optional<double> value = parseNumber(field);
      if (!value) rows_.fail(quote(field) + " is not a number");
      if (cells_ == matrixHeight() * matrixWidth()) rows_.fail("the matrix has too many entries");
      if (*value != 0) {
        builder_.addLink(static_cast<u32>(cells_ / matrixWidth()),
                         static_cast<u32>(firstMode_ + cells_ % matrixWidth()));
        if (*value != 1) builder_.remark(weightsIgnored);
      }
      ++cells_;
    }
  }

  Rows rows_;
  NetworkBuilder builder_;
  std::vector<std::string> labels_;
  Section section_ = Section::Other;
  bool hasVertices_ = false, pastNetwork_ = false, directed_ = false;
  u64 firstMode_ = 0, cells_ = 0;
};

}  // namespace

Network parsePajek(std::string_view text, const NetworkSource& source) { return PajekReader(text, source).read(); }

}  // namespace coevo
