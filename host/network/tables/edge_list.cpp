#include "network/tables/edge_list.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/tables/cells.hpp"
#include "network/tables/dialect.hpp"
#include "network/tables/first_row.hpp"
#include "network/tables/odd_labels.hpp"
#include "network/tables/zero_weights.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// One pass over the table.
class EdgeListReader {
 public:
  /// With `odd`, it mends those labels.
  EdgeListReader(const Sample& sample, const EdgeReading& reading, const NetworkSource& source, const OddLabels* odd)
      : reading_(reading),
        source_(source),
        odd_(odd),
        rows_(sample.reader()),
        builder_(source),
        weights_(findWeights(sample, reading, source.assumed.weights)),
        isBipartite_(isFromKonect(sample) && sample.leadingComments[0].line.starts_with("% bip")) {
    const SampledRows body = SampledRows(sample.rows).subspan(reading.heading.rows);
    thirdIsNumber_ = reading.width > 2 && isNumber(body[0][2]);
    const bool endsAreNumbers =
        ColumnProfile(body, reading.ends[0]).isNumeric() && ColumnProfile(body, reading.ends[1]).isNumeric();
    const bool hasTextLast = reading.width > 2 && !ColumnProfile(body, reading.width - 1).isNumeric();
    for (const std::string& name : {source.wanted.weightColumn, source.wanted.kindColumn}) {
      if (std::ranges::count(reading.ends, columnOf(name)) > 0)
        throw InputError(
            fmt::format("{}: the column {} holds nodes, and so no weights or kinds", source.file, quote(name)));
    }
    const bool isChosen = source.format == NetworkFormat::EdgeList || !source.columns.empty();
    mayBeLonger_ = isChosen || (endsAreNumbers && hasTextLast);
    mayBeShorter_ = isChosen || !reading.heading.names.empty() || (endsAreNumbers && hasTextLast);
    hasOptionalWeights_ = reading.width <= 3 && ColumnProfile(body, 2).kind == ColumnProfile::Kind::Fractions;

    for (const Rows::Comment& comment : sample.leadingComments) {
      if (comment.line.starts_with("% asym") || comment.line.starts_with("# Directed"))
        builder_.remark(directionIgnored);
    }
    if (isBipartite_) builder_.remark(sidesRenamed);
    const std::size_t bytesOfARow = body.back().line.size() + 1;
    builder_.makeRoomForLinks(sample.isWhole ? body.size() : 2 * rows_.bytesLeft() / bytesOfARow);
  }

  Network read() {
    remarkOnColumns();
    skipHeading(rows_, reading_.heading, builder_);
    while (rows_.next()) addRow();
    builder_.flush();
    if (rows_.comments() > 0) builder_.remark(fmt::format("comment lines skipped: {}", rows_.comments()));
    if (repeatedHeaders_ > 0) builder_.remark(fmt::format("repeated headers skipped: {}", repeatedHeaders_));
    if (missingEnds_ > 0) builder_.remark(fmt::format("rows with a missing end dropped: {}", missingEnds_));
    if (odd_ != nullptr && !odd_->plainSpelling.empty()) {
      builder_.remark(fmt::format("labels that spell the same number merged, such as {}", odd_->mergedExample));
    }
    addCountedNodes(reading_.heading, builder_);
    return std::move(builder_).finish(NetworkFormat::EdgeList);
  }

  // Of a pass that is over.
  const Rows& rows() const { return rows_; }
  u64 bodyRows() const { return bodyRows_; }
  u64 missingWords() const { return missingWords_; }
  /// That of the first 0 in a column that may not hold weights, or 0.
  std::size_t lineOfDoubtfulZero() const { return lineOfDoubtfulZero_; }

 private:
  void addRow() {
    const Fields& fields = rows_.fields();
    const auto [from, to] = reading_.ends;
    if (fields == reading_.heading.names) {  // files were joined
      ++repeatedHeaders_;
      return;
    }
    ++bodyRows_;
    checkWidth();
    const bool isZero = weighsNothing();
    if (builder_.wantsLinkTraits()) describeLink();
    const bool hasBothEnds = fields.size() > std::max(from, to) && !fields[from].empty() && !fields[to].empty();
    const bool isPlain = hasBothEnds && !isZero && odd_ == nullptr && !isBipartite_ && !rows_.spansLines();
    if (isPlain) return builder_.addLink(fields[from], fields[to]);

    std::array<std::string_view, 2> labels = {labelIn(from), labelIn(to)};
    if (!labels[0].empty() && !labels[1].empty() && !isZero && !isBipartite_)
      return builder_.addLink(labels[0], labels[1]);
    if (!hasBothEnds && isOneOf(fields[0], {"total", "totals", "grand total", "sum"}) && !Rows(rows_).next()) {
      return builder_.remark(fmt::format("last row {} skipped", quote(rows_.line())));
    }
    builder_.flush();  // so that the nodes keep their order
    std::array<u32, 2> nodes = {none, none};
    for (std::size_t end = 0; end < 2; ++end) {
      if (labels[end].empty()) continue;
      nodes[end] = builder_.addNode(fmt::format("{}{}", isBipartite_ ? sidePrefixes[end] : "", labels[end]));
    }
    if (nodes[0] == none || nodes[1] == none) {
      ++missingEnds_;
    } else {
      builder_.addLink(nodes[0], nodes[1], isZero);
    }
  }

  std::string_view fieldIn(std::size_t column) const {
    return column < rows_.fields().size() ? rows_.fields()[column] : "";
  }

  /// By its name or its number. Past the last if there is none.
  std::size_t columnOf(const std::string& name) const {
    const Fields& names = reading_.heading.names;
    const std::size_t named = columnNamed(names, {lowerCase(name)});
    return named < names.size() ? named : parseCount(name).value_or(0) - 1;
  }

  /// That of the weights which the model gets, or past the last.
  std::size_t columnOfWeights() const {
    if (!source_.wanted.weightColumn.empty()) return columnOf(source_.wanted.weightColumn);
    const bool isFound = weights_ && !weights_->isInDoubt && columnOf("weight") == SIZE_MAX;
    return isFound ? weights_->column : columnOf("weight");
  }

  void describeLink() {
    const auto valueOf = [&](const std::string& name) {
      return std::string(rows_.attributes().empty() ? fieldIn(columnOf(name))
                                                    : valueInDictionary(rows_.attributes(), name));
    };
    builder_.describeLink({[&] { return rows_.place(); }, valueOf, fieldIn(columnOfWeights())});
  }

  /// Empty if it is missing.
  std::string_view labelIn(std::size_t column) {
    if (column >= rows_.fields().size()) return "";
    const std::string_view label = rows_.fields()[column];
    if (rows_.spansLines() && label.find('\n') != std::string_view::npos) {
      rows_.fail(fmt::format("the label {} has a line break; is a quote not closed?", quote(label)));
    }
    if (odd_ == nullptr) return label;
    if (std::ranges::count(odd_->missing, label) > 0 && (odd_->areSurelyMissing || !rows_.isQuoted(label))) {
      ++missingWords_;
      return "";
    }
    const auto plain = odd_->plainSpelling.find(label);
    return plain == odd_->plainSpelling.end() ? label : plain->second;
  }

  /// A label with a space or a comma in it would push the others along.
  void checkWidth() const {
    const Fields& fields = rows_.fields();
    const std::size_t width = reading_.width;
    if (rows_.cells() <= std::ranges::max(reading_.ends)) {
      rows_.fail(
          fmt::format("{} is not two node labels; put '#' before a line that is no link, or give --format "
                      "adjacency-list if each line is a node and its neighbours",
                      quote(rows_.line())));
    }
    const bool hasWordForWeight = fields.size() > 2 && (width == 2 || thirdIsNumber_) && reading_.ends[1] == 1 &&
                                  (fields.size() > width || reading_.heading.names.empty()) &&
                                  !hasOnlyFigures(fields[2]) && !isMissing(fields[2]) && !isNumber(fields[2]);
    const bool isExcused = hasOptionalWeights_ && fields.size() <= 3;
    const bool isLonger = fields.size() > width && (hasWordForWeight || !(mayBeLonger_ || isExcused));
    const bool isShorter = rows_.cells() < width && !mayBeShorter_ && !isExcused;
    if (isLonger || isShorter) {
      rows_.fail(
          fmt::format("{} has {} columns, and most rows have {}. Put a label that holds {} in quotes. Or give "
                      "--format adjacency-list, or --format edge-list if only further columns vary",
                      quote(rows_.line()), fields.size(), width, nameOfSeparator(rows_.dialect().separator)));
    }
    if (hasWordForWeight && source_.columns.empty() && !source_.format) {
      rows_.fail(
          fmt::format("cannot tell which columns of {} are the nodes; give them with --columns", quote(rows_.line())));
    }
  }

  /// Which saves parsing most numbers.
  static bool hasOnlyFigures(std::string_view field) {
    return std::ranges::all_of(field, [](char c) { return isDigit(c) || c == '.'; });
  }

  bool weighsNothing() {
    if (!rows_.attributes().empty() && source_.assumed.weights != false)
      return parseNumber(valueInDictionary(rows_.attributes(), "weight")) == 0;
    if (!weights_ || weights_->column >= rows_.fields().size()) return false;
    const std::string_view field = rows_.fields()[weights_->column];
    const auto isSignificant = [](char c) { return c > '0'; };  // a further digit, or an exponent
    const auto* const first = std::ranges::find_if(field, isSignificant);
    const bool mayBeZero = first == field.end() || *first > '9';  // which saves parsing most weights
    if (!mayBeZero || numberIn(field) != 0) return false;
    if (weights_->isInDoubt && lineOfDoubtfulZero_ == 0) lineOfDoubtfulZero_ = rows_.lineNumber();
    return true;
  }

  void remarkOnColumns() {
    const Fields& names = reading_.heading.names;
    const auto nameOf = [&](std::size_t column) {
      const bool isNamed = column < names.size() && !names[column].empty();
      return isNamed ? fmt::format("{} ({})", column + 1, quote(names[column])) : std::to_string(column + 1);
    };
    std::string text =
        fmt::format("the nodes are columns {} and {} of {}, between {}", nameOf(reading_.ends[0]),
                    nameOf(reading_.ends[1]), reading_.width, nameOfSeparator(rows_.dialect().separator));
    if (!reading_.otherColumns.empty()) text += ", with " + reading_.otherColumns;
    builder_.remark(text);
    for (std::size_t column = 0; column < std::min<std::size_t>(reading_.width, 100); ++column) {
      if (std::ranges::count(reading_.ends, column) > 0) continue;
      const bool isNamed = column < names.size() && !names[column].empty();
      builder_.noteLinkAttribute(isNamed ? std::string(names[column]) : fmt::format("column {}", column + 1));
      const WantedTraits& wanted = source_.wanted;
      const bool readsWeights = wanted.weights == WantedTraits::AsGiven || wanted.weights == WantedTraits::Summed;
      if (readsWeights && column == columnOfWeights()) {
        builder_.remark("the weights are column " + nameOf(column));
      } else if (!wanted.kinds.empty() && column == columnOf(wanted.kindColumn.empty() ? "kind" : wanted.kindColumn)) {
        builder_.remark("the kinds are column " + nameOf(column));
      } else {
        builder_.remark("other columns ignored");
      }
    }
  }

  const EdgeReading& reading_;
  const NetworkSource& source_;
  const OddLabels* odd_;
  Rows rows_;
  NetworkBuilder builder_;
  std::optional<WeightColumn> weights_;
  bool isBipartite_;
  bool thirdIsNumber_, hasOptionalWeights_;
  bool mayBeLonger_, mayBeShorter_;  ///< a row, than the reading's width
  u64 bodyRows_ = 0, repeatedHeaders_ = 0, missingEnds_ = 0, missingWords_ = 0;
  std::size_t lineOfDoubtfulZero_ = 0;
};

/// A line that begins like "#rain,elm" is a comment, or a link from a hashtag.
void checkComments(const Rows& rows, const Sample& sample, const EdgeReading& reading, const Network& network,
                   const NetworkSource& source) {
  const SampledRows body = SampledRows(sample.rows).subspan(reading.heading.rows);
  if (source.assumed.comments || sample.dialect().hasMarkedLabels || ColumnProfile(body, 0).isNumeric()) return;
  std::optional<Labels> labels;
  std::optional<Rows::Comment> doubtful;
  std::size_t leading = 0;
  for (const Rows::Comment& comment : rows.firstComments()) {
    if (!beginsWithMarkedLabel(comment.line) || comment.lineNumber == reading.heading.lineOfComment) continue;
    const Fields fields = fieldsOfLine(comment.line, sample.dialect());
    if (fields.size() != reading.width) continue;
    if (!labels) labels.emplace(network.labels);
    const auto isLabel = [&](std::string_view field) { return labels->find(field) != none; };
    if (isLabel(fields[0])) throw MarkedLabelsFound();
    if (isLabel(fields[0].substr(1))) continue;  // a link that was put aside
    const bool isLeading = comment.lineNumber < sample.rows[0].lineNumber;
    leading += isLeading ? 1 : 0;
    const bool isAlone = isLeading && (leading == 1 || sample.dialect().separator == ' ');
    const std::string_view other = fields[reading.ends[1]];
    if (!doubtful && (isLabel(other) || other.starts_with('#') || !isAlone)) doubtful = comment;
  }
  if (!doubtful) return;
  throw twoReadings(fmt::format("{}:{}", source.file, doubtful->lineNumber), quote(doubtful->line),
                    {{"a comment", "--assume comments"},
                     {"a link from a label that begins with '#' or '%'", "--assume no-comments"}});
}

}  // namespace

Network readEdgeList(const Sample& sample, const EdgeReading& reading, const NetworkSource& source) {
  EdgeListReader plain(sample, reading, source, nullptr);
  Network network = plain.read();
  checkComments(plain.rows(), sample, reading, network, source);

  OddLabels odd(network.labels);
  if (!source.assumed.missing.value_or(!odd.areAmongCodes)) odd.missing.clear();
  if (!odd.missing.empty() || !odd.plainSpelling.empty()) {
    const std::string asWritten = sizeOf(network);
    EdgeListReader mending(sample, reading, source, &odd);
    network = mending.read();
    const auto isQuoted = [](const SampledRow& row) { return row.beginsWithQuote; };
    const bool quotesItsWords = std::ranges::any_of(sample.rows, isQuoted) && sample.rows[0].beginsWithQuote;
    if (mending.missingWords() > 0 && !odd.areSurelyMissing && !quotesItsWords && !source.assumed.missing) {
      throw twoReadings(source.file, quote(odd.missing[0]),
                        {{"a missing value: " + sizeOf(network), "--assume missing"},
                         {"a label: " + asWritten, "--assume no-missing"}});
    }
  }
  if (plain.lineOfDoubtfulZero() > 0) {
    throw twoReadings(fmt::format("{}:{}", source.file, plain.lineOfDoubtfulZero()),
                      fmt::format("the 0 in column {}", std::ranges::max(reading.ends) + 2),
                      {{"a weight of zero, so that the row is no link: " + sizeOf(network), "--assume weights"},
                       {"a time or an attribute, so that every row is a link", "--assume no-weights"}});
  }
  checkFirstRow(sample, reading, plain.bodyRows(), network, source);
  for (const std::string& warning : odd.warnings) network.account += "; " + warning;
  return network;
}

}  // namespace coevo
