#include "support/unpacking.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <memory>

#include "coevo/error.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using namespace std::string_view_literals;

bool hasMarkAt(std::string_view bytes, std::size_t at, std::string_view mark) {
  return bytes.substr(std::min(at, bytes.size())).starts_with(mark);
}

/// Empty if there is none.
std::string_view packingOf(std::string_view bytes) {
  if (bytes.starts_with("\x1F\x8B")) return "gzip";
  if (bytes.starts_with("BZh") && (hasMarkAt(bytes, 4, "1AY&SY") || hasMarkAt(bytes, 4, "\x17rE8P"))) return "bzip2";
  if (bytes.starts_with("\3757zXZ")) return "xz";
  if (bytes.starts_with("\x28\xB5\x2F\xFD")) return "zstd";
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06")) return "zip";
  return hasMarkAt(bytes, 257, "ustar") && isSurelyBinary(bytes.substr(0, 512)) ? "tar" : "";
}

InputError damagedPacking(const std::string& place, std::string_view packing) {
  return InputError{fmt::format("{} is packed with {}, but is damaged or cut short; get it again", place, packing)};
}

/// Gives false once it is clear that the bytes will be of no use.
bool appendUnpacked(std::string& bytes, std::string_view part, const std::string& place, std::uint64_t mostBytes) {
  if (bytes.size() + part.size() > mostBytes) {
    throw InputError(fmt::format("{} unpacks to more than the limit of {} MB", place, mostBytes / 1'000'000));
  }
  bytes += part;
  return isPacked(bytes) || !isSurelyBinary(part);
}

/// With zlib, since libarchive does not test gzip's checksum.
std::string gunzip(std::string_view packed, const std::string& place, std::uint64_t mostBytes) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  for (;;) {
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
    const uInt offered = stream.avail_in = static_cast<uInt>(std::min<std::size_t>(packed.size(), 1U << 30));
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    packed.remove_prefix(offered - stream.avail_in);
    const std::string_view part(buffer.data(), buffer.size() - stream.avail_out);
    if (!appendUnpacked(bytes, part, place, mostBytes)) return bytes;
    if (status == Z_OK) continue;
    if (status == Z_STREAM_END && packed.find_first_not_of('\0') == std::string_view::npos) return bytes;
    if (status != Z_STREAM_END) throw damagedPacking(place, "gzip");
    inflateReset(&stream);  // another member follows
  }
}

/// libarchive gives names in the encoding of the locale, and none if that lacks one of their letters.
class Utf8Locale {
 public:
  Utf8Locale() : own_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), before_(uselocale(own_)) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() {
    uselocale(before_);
    if (own_ != nullptr) freelocale(own_);
  }

 private:
  locale_t own_, before_;
};

/// Goes through the files of one layer of packing. A layer that is no archive has one file.
class PackedFiles {
 public:
  PackedFiles(std::string_view bytes, const std::string& place) : packing_(packingOf(bytes)), place_(place) {
    archive* const reader = reader_.get();
    if (reader == nullptr) throw std::bad_alloc();
    int support = ARCHIVE_OK;  // anything else means that it would start another program
    if (packing_ == "bzip2") support = archive_read_support_filter_bzip2(reader);
    if (packing_ == "xz") support = archive_read_support_filter_xz(reader);
    if (packing_ == "zstd") support = archive_read_support_filter_zstd(reader);
    if (support != ARCHIVE_OK)
      throw InputError(
          fmt::format("{} is packed with {}, which this system's libarchive lacks; unpack it first", place, packing_));
    if (packing_ == "zip") archive_read_support_format_zip_seekable(reader);
    if (packing_ == "tar") archive_read_support_format_tar(reader);
    if (!isArchive()) {
      archive_read_support_format_raw(reader);
      archive_read_support_format_empty(reader);
    }
    if (archive_read_open_memory(reader, bytes.data(), bytes.size()) != ARCHIVE_OK)
      throw damagedPacking(place_, packing_);
    if (!isArchive() && archive_filter_count(reader) < 2) throw damagedPacking(place_, packing_);
  }

  bool isArchive() const { return packing_ == "zip" || packing_ == "tar"; }

  /// Passes over folders and links.
  bool next() {
    const Utf8Locale locale;
    for (;;) {
      const int status = archive_read_next_header(reader_.get(), &entry_);
      if (status == ARCHIVE_EOF) return false;
      if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) throw damagedPacking(place_, packing_);
      const char* const name = archive_entry_pathname(entry_);
      name_ = name == nullptr ? "?" : name;
      if (archive_entry_filetype(entry_) == AE_IFREG) return true;
    }
  }

  const std::string& name() const { return name_; }

  std::string read(std::uint64_t mostBytes) {
    if (archive_entry_is_encrypted(entry_) != 0) throw InputError(place_ + " has a password; unpack it first");
    std::string bytes;
    std::array<char, 1 << 16> buffer;
    for (;;) {
      const la_ssize_t count = archive_read_data(reader_.get(), buffer.data(), buffer.size());
      if (count < 0) {
        const char* const cause = archive_error_string(reader_.get());
        if (cause == nullptr || !lowerCase(cause).starts_with("unsupported")) throw damagedPacking(place_, packing_);
        throw InputError(fmt::format("{} cannot be unpacked here: {}; unpack it first", place_, cause));
      }
      const std::string_view part(buffer.data(), count);
      if (part.empty() || !appendUnpacked(bytes, part, place_, mostBytes)) return bytes;
    }
  }

 private:
  std::unique_ptr<archive, int (*)(archive*)> reader_{archive_read_new(), archive_read_free};
  std::string_view packing_;
  const std::string& place_;
  archive_entry* entry_ = nullptr;
  std::string name_;
};

/// Several programs save their own formats as zip archives.
void refuseDocuments(const std::vector<std::string>& names, const std::string& place) {
  for (const std::string& name : names) {
    if (name.starts_with("xl/") || name == "content.xml") throw InputError(place + " is a spreadsheet; save it as CSV");
    if (name.starts_with("word/")) throw InputError(place + " is a Word document; save its table as CSV");
    if (name == "Project_xml") throw InputError(place + " is a Gephi project; export the graph as GEXF");
    if (name.starts_with("CytoscapeSession"))
      throw InputError(place + " is a Cytoscape session; export the network as GraphML");
    if (name.ends_with(".npy"))
      throw InputError(place + " is in NumPy's npz format; load it in Python, and give coevo the matrix");
  }
}

std::string baseNameOf(const std::string& name) { return lowerCase(name.substr(name.rfind('/') + 1)); }

bool endsWithOneOf(const std::string& name, std::initializer_list<std::string_view> endings) {
  return std::ranges::any_of(endings, [&](std::string_view ending) { return name.ends_with(ending); });
}

/// What a system adds, or an author for the human reader.
bool isBesideTheData(const std::string& name) {
  const std::string base = baseNameOf(name);
  const auto begins = [&](std::string_view start) { return base.starts_with(start); };
  return std::ranges::any_of(std::array{".", "readme", "license", "licence", "citation", "meta.", "thumbs.db"},
                             begins) ||
         endsWithOneOf(base, {".md", ".html", ".pdf", ".png", ".jpg", ".bib"});
}

bool isNamedAsANetwork(const std::string& name) {
  const std::string base = baseNameOf(name);
  return base.starts_with("out.") ||  // as KONECT has it
         endsWithOneOf(base, {".mtx", ".edges", ".edgelist", ".gml", ".graphml", ".gexf", ".net", ".paj", ".sif"});
}

std::string theFileWithTheData(std::vector<std::string> names, const std::string& place) {
  refuseDocuments(names, place);
  std::erase_if(names, isBesideTheData);
  if (names.empty()) throw InputError(place + " is an archive with no data in it");
  if (names.size() == 1) return names[0];
  if (std::ranges::count_if(names, isNamedAsANetwork) == 1) return *std::ranges::find_if(names, isNamedAsANetwork);
  constexpr std::size_t mostShown = 6;
  const std::size_t count = names.size();
  names.resize(std::min(count, mostShown));
  for (std::string& name : names) name = quote(name);
  throw InputError(fmt::format("{} is an archive of {} files: {}{}. Unpack it, and give one of them", place, count,
                               fmt::join(names, ", "), count > mostShown ? " and more" : ""));
}

void takeOffALayer(Unpacked& file, const std::string& place, std::uint64_t mostBytes) {
  if (packingOf(file.bytes) == "gzip") {
    file.bytes = gunzip(file.bytes, place, mostBytes);
    return;
  }
  const std::string packed = std::move(file.bytes);
  PackedFiles files(packed, place);
  if (!files.isArchive()) {
    file.bytes = files.next() ? files.read(mostBytes) : "";
    return;
  }
  std::vector<std::string> names;
  for (PackedFiles list(packed, place); list.next();) names.push_back(list.name());
  file.member = theFileWithTheData(names, place);
  for (const std::string& name : names) {
    files.next();
    if (name == file.member) break;
  }
  file.bytes = files.read(mostBytes);
}

}  // namespace

bool isPacked(std::string_view bytes) { return !packingOf(bytes).empty(); }

Unpacked unpack(std::string bytes, const std::string& place, std::uint64_t mostBytes) {
  constexpr int mostLayers = 4;
  Unpacked file{std::move(bytes)};
  for (int layer = 0; isPacked(file.bytes); ++layer) {
    if (layer == mostLayers)
      throw InputError(fmt::format("{} is packed over {} times; unpack it first", place, mostLayers));
    takeOffALayer(file, place, mostBytes);
  }
  return file;
}

void refuseBinaryFormats(std::string_view bytes, const std::string& place) {
  constexpr std::string_view asText = "save the data as text, such as CSV or GraphML";
  constexpr std::array<std::array<std::string_view, 3>, 22> formats = {{
      {"\xD0\xCF\x11\xE0", "a spreadsheet", "save it as CSV"},
      {"7z\xBC\xAF\x27\x1C", "packed with 7-Zip", "unpack it first"},
      {"Rar!\x1A", "packed with RAR", "unpack it first"},
      {"\x04\x22\x4D\x18", "packed with LZ4", "unpack it first"},
      {"%PDF-", "a PDF document", asText},
      {"\x89PNG", "a picture in PNG", asText},
      {"\xFF\xD8\xFF", "a picture in JPEG", asText},
      {"{\\rtf", "in Rich Text Format", "save it as plain text"},
      {"\x80\x02", "a Python pickle", asText},
      {"\x80\x03", "a Python pickle", asText},
      {"\x80\x04", "a Python pickle", asText},
      {"\x80\x05", "a Python pickle", asText},
      {"\x93NUMPY", "in NumPy's npy format", asText},
      {"RDX2\nX\n\0"sv, "in R's RData format", asText},
      {"RDX3\nX\n\0"sv, "in R's RData format", asText},
      {"X\n\0\0\0"sv, "in R's RDS format", asText},
      {"MATLAB 5.0 MAT", "a MAT file of MATLAB's", asText},
      {"MATLAB 7.3 MAT", "a MAT file of MATLAB's", asText},
      {"\x89HDF", "in the HDF5 format", asText},
      {"PAR1\x15", "in the Parquet format", asText},
      {"SQLite format 3\0"sv, "an SQLite database", asText},
      {"\xE2\x9B\xBE gt", "in graph-tool's gt format", asText},
  }};
  for (const auto& [mark, format, remedy] : formats) {
    if (bytes.starts_with(mark)) throw InputError(fmt::format("{} is {}; {}", place, format, remedy));
  }
}

}  // namespace coevo
