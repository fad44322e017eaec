#pragma once

#include <string_view>

namespace blockfit::reader {

/// Throws an InputError with advice if the bytes are of a format that cannot be read, such as gzip or PDF.
void refuseOtherFormats(std::string_view bytes);
/// The same for decoded text that is JSON, HTML or not text at all.
void refuseOtherText(std::string_view text);

}  // namespace blockfit::reader
