// GML writes a character outside ASCII as HTML does: by its number, as &#246;, or by its name, as &ouml;.
#pragma once

#include <string>

namespace coevo {

/// The names are those of ISO 8859-1 and of XML. What is no entity stays as it is.
std::string withoutEntities(std::string_view text);

}  // namespace coevo
