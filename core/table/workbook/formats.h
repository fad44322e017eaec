#pragma once

#include "core/table/workbook/archive.h"
#include "core/table/workbook/workbook.h"

namespace blockfit::reader {

[[nodiscard]] std::unique_ptr<Workbook> openXlsx(ZipArchive archive, const ReadProgress& progress);
[[nodiscard]] std::unique_ptr<Workbook> openOds(ZipArchive archive, const ReadProgress& progress);
[[nodiscard]] std::unique_ptr<Workbook> openXls(std::string_view bytes, const ReadProgress& progress);

}  // namespace blockfit::reader
