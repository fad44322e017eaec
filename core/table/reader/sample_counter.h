#pragma once

#include "core/table/reader/records.h"

namespace blockfit::reader {

/// Oscilloscopes and loggers may number their samples, and give the time's start and step once, among the settings.
/// If this table is such a one, a sentence that says how to get the time. The table has a source.
[[nodiscard]] std::optional<std::string> sampleCounterNote(const Table& table, const FieldReader& reader);

}  // namespace blockfit::reader
