#pragma once

#include "core/table/table_reader.h"

namespace blockfit::reader {

/// One phase's stretch of the progress bar.
struct ReadProgress {
    const ReadControl& control;
    double from = 0;
    double to = 1;

    /// Throws ReadCancelled if the reading is to stop.
    void report(double share) const {
        if (control.stop.stop_requested()) throw ReadCancelled();
        if (control.onProgress) control.onProgress(at(share));
    }
    [[nodiscard]] ReadProgress part(double start, double end) const { return {control, at(start), at(end)}; }
    [[nodiscard]] const TableLimits& limits() const { return control.limits; }

private:
    [[nodiscard]] double at(double share) const { return from + (to - from) * (share < 1 ? share : 1); }
};

/// Bytes handled between two reports.
constexpr std::size_t progressStep = 1 << 20;

}  // namespace blockfit::reader
