// Pajek: numbered vertices, and then sections of arcs and edges, as pairs, lists or a matrix.
#include <fmt/format.h>

#include <utility>

#include "network/builder.hpp"
#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"
#include "network/tables/cells.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

class PajekReader {
 public:
  PajekReader(std::string_view text, const NetworkSource& source) : rows_(text, source.file), builder_(source) {}

  Network read() && {
    while (rows_.next()) {
      if (rows_.line().starts_with("/*")) continue;  // a comment of Pajek's own samples
      if (rows_.line().starts_with('*')) {
        beginSection();
      } else if (section_ == Section::Vertices) {
        nameVertex();
      } else if (section_ != Section::Other) {
        if (directed_) builder_.remark(directionIgnored);
        section_ == Section::Matrix ? addMatrixRow() : addLinks();
      }
    }
    endSection();
    if (builder_.labels().size() < labels_.size()) numberVertices();
    if (first_ == 0) builder_.remark("its vertices are numbered from 0");
    std::vector<std::string> otherNames = builder_.preferLabels(std::move(labels_));
    Network network = std::move(builder_).finish(NetworkFormat::Pajek);
    network.otherNames = std::move(otherNames);
    return network;
  }

 private:
  enum class Section { Other, Vertices, Pairs, Lists, Matrix };

  /// A project file has further parts before, among or after those of its network. Each has a *Vertices of its own.
  void beginSection() {
    endSection();
    const std::string_view line = trim(rows_.line().substr(1));
    const std::size_t length = std::min(line.find_first_of(" \t:0123456789\""), line.size());
    const std::string name = "*" + lowerCase(line.substr(0, length));
    section_ = Section::Other;
    if (isOneOf(name, {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"})) {
      builder_.remark("partitions and vectors ignored");
      builder_.noteNodeAttribute(line);
      isInAnotherPart_ = true;
    } else if (name == "*network") {
      if (hasVertices_) rows_.fail("a second network begins here; save each in a file of its own");
      isInAnotherPart_ = false;
    } else if (name == "*vertices") {
      if (!std::exchange(isInAnotherPart_, false)) declareVertices(line.substr(length));
    } else if (!isOneOf(name, {"*description", "*title", "*comment", "*comments", "*author", "*date"})) {
      beginLinks(name);
    }
  }

  void beginLinks(const std::string& name) {
    if (!hasVertices_) rows_.fail(quote(rows_.fields()[0]) + " comes before Pajek's *Vertices");
    if (!isOneOf(name, {"*arcs", "*edges", "*links", "*arcslist", "*edgeslist", "*arclist", "*edgelist", "*matrix"})) {
      rows_.fail(unknownName("section", name, {"*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"}));
    }
    section_ = name.ends_with("list") ? Section::Lists : Section::Pairs;
    if (name == "*matrix") section_ = Section::Matrix;
    directed_ = !name.starts_with("*edge");
    cells_ = 0;
    if (builder_.labels().size() < labels_.size()) numberVertices();
  }

  /// Only now is it known whether they count from 0 or from 1.
  void numberVertices() {
    for (u64 node = 0; node < labels_.size(); ++node) builder_.addNode(std::to_string(first_ + node));
  }

  void endSection() const {
    if (section_ == Section::Matrix && cells_ != matrixHeight() * matrixWidth()) {
      failForSizeOfMatrix();
    }
  }

  [[noreturn]] void failForSizeOfMatrix() const {
    rows_.fail(fmt::format("the {}matrix should have {} rows of {} entries, and has {} entries",
                           firstMode_ > 0 ? "two-mode " : "", matrixHeight(), matrixWidth(),
                           cells_ < matrixHeight() * matrixWidth() ? "fewer" : "more"));
  }

  void declareVertices(std::string_view numbers) {
    if (hasVertices_) rows_.fail("*Vertices comes twice; save each network in a file of its own");
    WordLines words(numbers.substr(numbers.starts_with(':') ? 1 : 0), "");
    words.next();
    const auto count = parseCount(words[0]);
    firstMode_ = parseCount(words[1]).value_or(0);
    if (!count || firstMode_ > *count) rows_.fail("*Vertices is followed by their number");
    builder_.expect(std::min<u64>(*count, INT64_MAX), 0);
    labels_.resize(*count);
    hasVertices_ = true;
    section_ = Section::Vertices;
  }

  void nameVertex() {
    if (!std::exchange(hasNamedOne_, true) && rows_.fields()[0] == "0") first_ = 0;
    const u32 node = vertex(0);
    if (rows_.fields().size() > 1) labels_[node] = rows_.fields()[1];
  }

  /// In a list, Pajek lets a number be negative. Some programs give the label in its place.
  u32 vertex(std::size_t column) {
    if (column >= rows_.fields().size()) rows_.fail(quote(rows_.line()) + " is not two vertices");
    const std::string_view field = rows_.fields()[column];
    const std::optional<u64> number =
        parseCount(field.substr(section_ == Section::Lists && field.starts_with('-') ? 1 : 0));
    if (number && *number - first_ < labels_.size()) return static_cast<u32>(*number - first_);
    if (!number && section_ != Section::Vertices) {
      if (!byLabel_) byLabel_.emplace(labels_);
      if (byLabel_->size() == labels_.size() && byLabel_->find(field) != none) return byLabel_->find(field);
    }
    rows_.fail(fmt::format("{} is not a vertex from {} to {}", quote(field), first_, first_ + labels_.size() - 1));
  }

  void addLinks() {
    // A line may begin with the number of its relation, as in "2: 1 3".
    const std::size_t start = rows_.fields()[0].ends_with(':') && section_ == Section::Pairs ? 1 : 0;
    const Fields& fields = rows_.fields();
    const u32 from = vertex(start);
    const std::size_t end = section_ == Section::Lists ? fields.size() : start + 2;
    const double weight = fields.size() > end ? numberIn(fields[end]).value_or(1) : 1;
    builder_.describeLink(rows_, fields.size() > end && isNumber(fields[end]) ? fields[end] : "");
    for (std::size_t column = start + 1; column < end; ++column) builder_.addLink(from, vertex(column), weight == 0);
    if (weight != 1) builder_.remark(weightsIgnored);
  }

  // That of a two-mode network has a row for each vertex of the first mode, and a column for each of the second.
  u64 matrixHeight() const { return firstMode_ > 0 ? firstMode_ : labels_.size(); }
  u64 matrixWidth() const { return labels_.size() - firstMode_; }

  void addMatrixRow() {
    for (const std::string_view field : rows_.fields()) {
      const std::optional<double> value = parseNumber(field);
      if (!value) rows_.fail(quote(field) + " is not a number");
      if (cells_ == matrixHeight() * matrixWidth()) failForSizeOfMatrix();
      if (*value != 0) {
        builder_.describeLink(rows_, field);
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
  std::optional<Labels> byLabel_;
  bool hasVertices_ = false, hasNamedOne_ = false, isInAnotherPart_ = false, directed_ = false;
  u64 first_ = 1;  ///< the number of the first vertex
  u64 firstMode_ = 0, cells_ = 0;
};

}  // namespace

Network parsePajek(std::string_view text, const NetworkSource& source) { return PajekReader(text, source).read(); }

}  // namespace coevo
